#include "caller.h"

#include <sys/stat.h>
#include <sys/uio.h>

#include "blind_spot.h"
#include "keeper_link.h"
#include "processes.h"

static long thread;

void set_caller(long caller) { thread = caller; }

long calling_thread(void) { return thread; }

/* A bad address, or a thread that is gone, fails the call as well. */
static bool succeeded(long result) {
  if (result == -ENAMETOOLONG) note_blind_spot(TOO_MANY_PATHS, "");
  if (result < 0 && result != -EFAULT && result != -ESRCH && result != -ENOENT) {
    const char *name = name_of_process(thread);
    note_blind_spot(NOT_DUMPABLE, name ? name : "");
  }
  return result >= 0;
}

static long read_through_proc(void *to, uint64_t from, size_t size) {
  int fd = open_file(in_process(thread, "/mem"), O_RDONLY);
  if (fd < 0) return fd;
  long result = KERNEL(SYS_pread64, fd, to, size, from);
  KERNEL(SYS_close, fd);
  return result == (long)size ? result : -EFAULT;
}

bool read_memory(void *to, uint64_t from, size_t size) {
  if (has_keeper()) return succeeded(read_by_keeper(thread, to, from, size));
  struct iovec local = {to, size}, remote = {(void *)from, size};
  long result = KERNEL(SYS_process_vm_readv, thread, &local, 1, &remote, 1, 0);
  /* Docker 20.10 refuses that call. */
  if (result == -EPERM || result == -ENOSYS) result = read_through_proc(to, from, size);
  return succeeded(result);
}

/* Touches no page that the kernel will not, because a touch is how a variable counts as read. */
bool read_text(char to[PATH_MAX], uint64_t from) {
  for (size_t done = 0; done < PATH_MAX;) {
    size_t size = SMALLEST_PAGE - (from + done) % SMALLEST_PAGE;
    if (size > 256) size = 256;
    if (size > PATH_MAX - done) size = PATH_MAX - done;
    if (!read_memory(to + done, from + done, size)) return false;
    for (size += done; done < size; done++) {
      if (!to[done]) return true;
    }
  }
  return false;
}

uint64_t inode_of_descriptor(int descriptor) {
  struct stat status = {0};
  KERNEL(SYS_newfstatat, AT_FDCWD, numbered_in_process(thread, "/fd/", (unsigned)descriptor),
         &status, 0);
  return status.st_ino;
}

struct node *resolve(int directory, const char *name, bool follow) {
  static char whole[2 * PATH_MAX + 2];
  if (*name == '/') return walk(thread, name, follow);
  const char *link = directory == AT_FDCWD
                         ? in_process(thread, "/cwd")
                         : numbered_in_process(thread, "/fd/", (unsigned)directory);
  long length = KERNEL(SYS_readlinkat, AT_FDCWD, link, whole, PATH_MAX);
  if (!succeeded(length) || *whole != '/') return NULL;
  whole[length] = 0;
  const char *gone = " (deleted)";
  struct stat status = {0};
  if ((size_t)length > length_of(gone) && same_text(whole + length - length_of(gone), gone) &&
      KERNEL(SYS_newfstatat, AT_FDCWD, link, &status, 0) == 0 && !status.st_nlink) {
    return NULL;
  }
  if (*name) append(append(whole + length, "/"), name);
  return walk(thread, whole, follow && *name);
}
