#include "stragglers.h"

#include <sys/stat.h>

#include "actor.h"
#include "family.h"
#include "processes.h"
#include "report.h"

static char text[PATH_MAX];

/* The link to an open file has the permissions that the file was opened with. */
static bool report_if_written(unsigned long descriptor, long pid) {
  const char *link = numbered_in_process(pid, "/fd/", descriptor);
  struct stat own = {0}, file = {0};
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
  const char *name = name_of_process((long)pid);
  if (name) report_number('O', name, 0);
  return any_number_in(in_process((long)pid, "/fd"), report_if_written, (long)pid);
}

static long wanted_group;

static bool handles(unsigned long pid, long signal) {
  return is_descendant(pid) && (!wanted_group || KERNEL(SYS_getpgid, pid) == wanted_group) &&
         is_handled_by((long)pid, (int)signal);
}

bool any_handles(int signal, long group) {
  wanted_group = group;
  return any_number_in("/proc", handles, signal);
}

void report_stragglers(void) { any_number_in("/proc", report_if_descendant, 0); }
