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

bool print_statuses(const char *file) {
  int fd = open_file(file, O_RDONLY);
  long size = KERNEL(SYS_lseek, fd, 0, SEEK_END);
  const char *list = size > 0 ? map(NULL, (size_t)size, MAP_PRIVATE | MAP_POPULATE, fd, 0) : NULL;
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
