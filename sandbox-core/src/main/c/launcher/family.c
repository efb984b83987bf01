#include "family.h"

#include <dirent.h>

#include "keeper_link.h"
#include "processes.h"

#define PARENT_FIELD 4

bool any_number_in(const char *directory, bool (*test)(unsigned long, long), long context) {
  _Alignas(8) char entries[8192] = {0};
  int fd = open_file(directory, O_RDONLY | O_DIRECTORY);
  bool found = false;
  for (long size; !found && (size = KERNEL(SYS_getdents64, fd, entries, sizeof entries)) > 0;) {
    for (long at = 0; !found && at < size;) {
      const struct dirent64 *entry = (const void *)(entries + at);
      bool is_number = *entry->d_name >= '0' && *entry->d_name <= '9';
      found = is_number && test(parse_number(entry->d_name), context);
      at += entry->d_reclen;
    }
  }
  KERNEL(SYS_close, fd);
  return found;
}

unsigned long parent_of(unsigned long pid) {
  unsigned long stat[STAT_FIELDS] = {0};
  return read_process_stat(in_process((long)pid, "/stat"), stat) ? stat[PARENT_FIELD] : 0;
}

bool is_descendant(unsigned long pid) {
  /* What an observed thread starts are children of the build. */
  unsigned long self = (unsigned long)KERNEL(has_keeper() ? SYS_getppid : SYS_getpid);
  while (pid > 1) {
    pid = parent_of(pid);
    if (pid == self) return true;
  }
  return false;
}

bool is_outsider(long pid) {
  return pid > 0 && pid != KERNEL(SYS_getpid) && !is_in_build(pid) &&
         !is_descendant((unsigned long)pid) && KERNEL(SYS_kill, pid, 0) != -ESRCH;
}

bool is_build(long pid) {
  for (long above = KERNEL(SYS_getppid); above != pid;
       above = (long)parent_of((unsigned long)above)) {
    const char *name = name_of_process(above);
    if (!name || !same_text(name, "launcher")) return false;
  }
  return true;
}

static bool is_outsider_in(unsigned long pid, long group) {
  return KERNEL(SYS_getpgid, pid) == group && is_outsider((long)pid);
}

bool has_outsider(long group) { return any_number_in("/proc", is_outsider_in, group); }

bool names_outsider(long thread, int descriptor) {
  const char *file = numbered_in_process(thread, "/fdinfo/", (unsigned)descriptor);
  const char *pid = field_of(file, "\nPid:\t");
  /* A directory of /proc serves too, and does not say whose it is. */
  return pid ? is_outsider((long)parse_number(pid))
             : KERNEL(SYS_faccessat, AT_FDCWD, file, F_OK) == 0;
}
