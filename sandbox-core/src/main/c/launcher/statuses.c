#include "statuses.h"

#include <sys/stat.h>
#include <unistd.h>

#include "text.h"

static uint64_t sums[2] = {1, 2}, settled;

static void add(uint64_t value) {
  sums[0] = stir(sums[0], value);
  sums[1] = stir(sums[1] + sums[0], ~value);
}

static void add_path(char kind, const char *path) {
  struct stat status = {0};
  /* Disk.java explains the kinds. */
  bool follows = kind == 'F' || kind == 'T';
  long result = KERNEL(SYS_newfstatat, AT_FDCWD, path, &status, follows ? 0 : AT_SYMLINK_NOFOLLOW);
  add((uint64_t)result);
  if (result < 0) return;
  uint64_t settles = nanos(status.st_ctim) + clock_tick(status.st_ctim);
  if (settles > settled) settled = settles;
  add(status.st_mode);
  add(status.st_ino);
  add((uint64_t)status.st_uid << 32 | status.st_gid);
  if ((kind == 'P' || kind == 'T') && S_ISDIR(status.st_mode)) return;
  add((uint64_t)status.st_size);
  add(nanos(status.st_mtim));
  add(nanos(status.st_ctim));
}

static char *contents_of(const char *file, long *size) {
  int fd = open_file(file, O_RDONLY);
  *size = KERNEL(SYS_lseek, fd, 0, SEEK_END);
  return *size > 0 ? map(NULL, (size_t)*size, MAP_PRIVATE | MAP_POPULATE, fd, 0) : NULL;
}

bool print_statuses(const char *file) {
  long size;
  const char *list = contents_of(file, &size);
  if (!list || list[size - 1]) return false;
  for (const char *at = list; at < list + size; at++) {
    if (*at) add_path(*at, at + 1);
    while (*at) add((unsigned char)*at++);
  }
  char line[80];
  char *end = append_number(append(append_number(line, sums[0]), "-"), sums[1]);
  end = append_number(append(end, " "), settled);
  return KERNEL(SYS_write, 1, line, end - line) == end - line;
}

static uint64_t *put_status(uint64_t *to, int directory, const char *name) {
  struct stat status = {0};
  KERNEL(SYS_newfstatat, directory, name, &status, AT_SYMLINK_NOFOLLOW);
  *to++ = status.st_mode;
  *to++ = (uint64_t)status.st_size;
  *to++ = nanos(status.st_mtim);
  *to++ = nanos(status.st_ctim);
  *to++ = status.st_ino;
  return to;
}

bool print_indexed_statuses(const char *index, const char *directory) {
  long size;
  char *text = contents_of(index, &size);
  int base = open_file(directory, O_PATH | O_DIRECTORY);
  if (!text || base < 0 || text[size - 1] != '\n') return false;
  /* All is gathered first, since the plugin reads the index meanwhile, and not the pipe. */
  uint64_t *all = allocate((size_t)size * sizeof *all), *end = all;
  if (!all) return false;
  for (char *at = text; at < text + size; at++) {
    char *name = after_prefix(at, "file\t");
    if (name) {
      for (at = name; *at != '\t' && *at != '\n';) at++;
      if (*at == '\n') return false;
      *at = 0;
      end = put_status(end, base, name);
    }
    while (*at != '\n') at++;
  }
  for (char *rest = (char *)all; rest < (char *)end;) {
    long done = KERNEL(SYS_write, 1, rest, (char *)end - rest);
    if (done <= 0) return false;
    rest += done;
  }
  return true;
}
