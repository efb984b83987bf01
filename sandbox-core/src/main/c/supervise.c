#include "supervise.h"

#include <dirent.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>

#include "text.h"

#define BIT(signal) (1ull << ((signal)-1))
#define STEP_NANOS 20000000
#define GRACE_STEPS 100
#define KILL_STEPS 250
#define PARENT_FIELD 4

static const uint64_t awaited =
    BIT(SIGCHLD) | BIT(SIGTERM) | BIT(SIGINT) | BIT(SIGHUP) | BIT(SIGQUIT);
static long command_pid;
static int exit_code = -1;

uint64_t prepare_supervision(bool outlive_parent) {
  uint64_t earlier = 0;
  KERNEL(SYS_rt_sigprocmask, SIG_BLOCK, &awaited, &earlier, sizeof earlier);
  KERNEL(SYS_prctl, PR_SET_CHILD_SUBREAPER, 1);
  /* As a namespace's first process, the launcher already dies with bubblewrap. */
  if (!outlive_parent && KERNEL(SYS_getpid) != 1) KERNEL(SYS_prctl, PR_SET_PDEATHSIG, SIGTERM);
  return earlier;
}

/* Returns whether any child is left. */
static bool reap(void) {
  for (;;) {
    int status = 0;
    long pid = KERNEL(SYS_wait4, -1, &status, WNOHANG | __WALL);
    if (pid <= 0) return pid == 0;
    if (pid == command_pid) {
      exit_code = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
    }
  }
}

static bool descends_from(unsigned long pid, unsigned long ancestor) {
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

/* Process groups would miss a daemon that has started a session of its own. */
static void signal_descendants(int signal) {
  unsigned long self = (unsigned long)KERNEL(SYS_getpid);
  int proc = open_file("/proc", O_RDONLY | O_DIRECTORY);
  if (proc < 0 && exit_code < 0) KERNEL(SYS_kill, command_pid, signal);
  _Alignas(8) char entries[8192] = {0};
  long size;
  while ((size = KERNEL(SYS_getdents64, proc, entries, sizeof entries)) > 0) {
    for (long at = 0; at < size;) {
      const struct dirent64 *entry = (const void *)(entries + at);
      unsigned long pid = parse_number(entry->d_name);
      if (descends_from(pid, self)) KERNEL(SYS_kill, pid, signal);
      at += entry->d_reclen;
    }
  }
  KERNEL(SYS_close, proc);
}

static void pause_briefly(void) {
  struct timespec step = {.tv_nsec = STEP_NANOS};
  KERNEL(SYS_nanosleep, &step);
}

int supervise(long command, bool *stopped) {
  command_pid = command;
  while (reap() && exit_code < 0 && !*stopped) {
    long signal = KERNEL(SYS_rt_sigtimedwait, &awaited, NULL, NULL, sizeof awaited);
    /* The terminal's quit key asks Maven for a thread dump, not for an end. */
    *stopped = signal > 0 && signal != SIGCHLD && signal != SIGQUIT;
  }
  if (reap()) signal_descendants(SIGTERM);
  for (int step = 0; step < GRACE_STEPS && reap(); step++) pause_briefly();
  for (int step = 0; step < KILL_STEPS && reap(); step++) {
    signal_descendants(SIGKILL);
    pause_briefly();
  }
  return exit_code < 0 ? 128 + SIGKILL : exit_code;
}
