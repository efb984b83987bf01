#include "stragglers.h"

#include <sys/stat.h>

#include "family.h"
#include "report.h"

static char text[PATH_MAX];

static char *in_process(char *to, unsigned long pid, const char *name) {
  return append(append_number(append(to, "/proc/"), pid), name);
}

/* The link to an open file has the permissions that the file was opened with. */
static bool report_if_written(unsigned long descriptor, long pid) {
  char link[64];
  struct stat own = {0}, file = {0};
  append_number(in_process(link, (unsigned long)pid, "/fd/"), descriptor);
  KERNEL(SYS_newfstatat, AT_FDCWD, link, &own, AT_SYMLINK_NOFOLLOW);
  KERNEL(SYS_newfstatat, AT_FDCWD, link, &file, 0);
  long length = KERNEL(SYS_readlinkat, AT_FDCWD, link, text, sizeof text - 1);
  if (own.st_mode & S_IWUSR && S_ISREG(file.st_mode) && file.st_nlink && length > 0) {
    text[length] = 0;
    report_number('w', text, 0);
  }
  return false;
}

static bool report_if_descendant(unsigned long pid, long unused) {
  (void)unused;
  if (!is_descendant(pid)) return false;
  char path[64];
  in_process(path, pid, "/comm");
  int fd = open_file(path, O_RDONLY);
  long length = KERNEL(SYS_read, fd, text, sizeof text);
  KERNEL(SYS_close, fd);
  if (length <= 0) return false;
  text[length - 1] = 0;
  report_number('O', text, 0);
  in_process(path, pid, "/fd");
  return any_number_in(path, report_if_written, (long)pid);
}

void report_stragglers(void) { any_number_in("/proc", report_if_descendant, 0); }
