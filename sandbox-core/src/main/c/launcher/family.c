#include "family.h"

#define PARENT_FIELD 4

bool descends_from(unsigned long pid, unsigned long ancestor) {
  while (pid > 1) {
    char path[48];
    unsigned long stat[STAT_FIELDS] = {0};
    append(append_number(append(path, "/proc/"), pid), "/stat");
    if (!read_process_stat(path, stat)) return false;
    pid = stat[PARENT_FIELD];
    if (pid == ancestor) return true;
  }
  return false;
}

bool is_outsider(long pid) {
  unsigned long self = (unsigned long)KERNEL(SYS_getpid);
  return pid > 0 && (unsigned long)pid != self && !descends_from((unsigned long)pid, self) &&
         KERNEL(SYS_kill, pid, 0) != -ESRCH;
}
