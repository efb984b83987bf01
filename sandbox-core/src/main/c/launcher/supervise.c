#include "supervise.h"

#include <poll.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <time.h>

#include "family.h"
#include "stragglers.h"
#include "tracer.h"

#define BIT(signal) (1ull << ((signal)-1))
#define STEP_NANOS 20000000
#define KILL_NANOS 5000000000
#define MOMENT_NANOS 2000000000
#define MAX_REAPED 16

static long command_pid;
static int exit_code = -1, signals;

/* A signal that is blocked arrives even if it is ignored, as a hang-up is under nohup. */
static uint64_t unless_ignored(int signal) {
  struct {
    void (*handler)(int);
    unsigned long rest[3];
  } action = {0};
  KERNEL(SYS_rt_sigaction, signal, NULL, &action, sizeof(uint64_t));
  return action.handler == SIG_IGN ? 0 : BIT(signal);
}

uint64_t prepare_supervision(void) {
  uint64_t awaited =
      BIT(SIGCHLD) | BIT(SIGTERM) | BIT(SIGQUIT) | unless_ignored(SIGINT) | unless_ignored(SIGHUP);
  uint64_t earlier = 0;
  KERNEL(SYS_rt_sigprocmask, SIG_BLOCK, &awaited, &earlier, sizeof earlier);
  signals = (int)KERNEL(SYS_signalfd4, -1, &awaited, sizeof awaited, SFD_CLOEXEC | SFD_NONBLOCK);
  KERNEL(SYS_prctl, PR_SET_CHILD_SUBREAPER, 1);
  return earlier;
}

/* Returns whether any child is left. */
static bool reap(void) {
  /* A storm of signals must not keep the launcher from the command's calls. */
  for (int round = 0; round < MAX_REAPED; round++) {
    int status = 0;
    long pid = KERNEL(SYS_wait4, -1, &status, WNOHANG | __WALL);
    if (pid <= 0) return pid == 0;
    attend_to(pid, status);
    if (pid == command_pid && !WIFSTOPPED(status)) {
      exit_code = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
    }
  }
  KERNEL(SYS_kill, KERNEL(SYS_getpid), SIGCHLD);
  return true;
}

static bool signal_if_descendant(unsigned long pid, long signal) {
  if (is_descendant(pid)) KERNEL(SYS_kill, pid, signal);
  return false;
}

/* Process groups would miss a daemon that has started a session of its own. */
static void signal_descendants(int signal) {
  if (exit_code < 0 && !is_descendant((unsigned long)command_pid))
    KERNEL(SYS_kill, command_pid, signal);
  any_number_in("/proc", signal_if_descendant, signal);
}

/* Answers the command's calls until a signal comes or the time is up, and returns the signal. */
static int await_signal(struct timespec *patience) {
  for (;;) {
    struct pollfd ready[] = {{signals, POLLIN, 0}, {call_listener(), POLLIN, 0}};
    if (KERNEL(SYS_ppoll, ready, 2, patience, NULL, 0) <= 0) return 0;
    if (ready[1].revents) answer_call(ready[1].revents & POLLIN);
    struct signalfd_siginfo signal = {0};
    if (ready[0].revents) KERNEL(SYS_read, signals, &signal, sizeof signal);
    if (ready[0].revents || patience) return (int)signal.ssi_signo;
  }
}

static int pause_briefly(void) { return await_signal(&(struct timespec){.tv_nsec = STEP_NANOS}); }

/* The terminal's quit key asks Maven for a thread dump, not for an end. */
static bool asks_to_stop(int signal) {
  return signal > 0 && signal != SIGCHLD && signal != SIGQUIT;
}

static int kill_the_rest(void) {
  for (int64_t end = monotonic_nanos() + KILL_NANOS; monotonic_nanos() < end && reap();
       pause_briefly()) {
    signal_descendants(SIGKILL);
  }
  return exit_code < 0 ? 128 + SIGKILL : exit_code;
}

int supervise(long command, long grace_millis, bool *stopped) {
  command_pid = command;
  while (reap() && exit_code < 0 && !*stopped) *stopped = asks_to_stop(await_signal(NULL));
  /* A filter at the end of a pipe has its work still before it. */
  for (int64_t end = monotonic_nanos() + MOMENT_NANOS;
       !*stopped && monotonic_nanos() < end && reap();) {
    *stopped = asks_to_stop(pause_briefly());
  }
  if (reap()) {
    report_stragglers();
    signal_descendants(SIGTERM);
  }
  for (int64_t end = monotonic_nanos() + grace_millis * 1000000; monotonic_nanos() < end && reap();)
    pause_briefly();
  return kill_the_rest();
}

/* Signalling the wrapper itself would end the command without its grace period. */
static bool signal_if_wrapped(unsigned long pid, long signal) {
  if (parent_of(pid) == (unsigned long)command_pid) KERNEL(SYS_kill, pid, signal);
  return false;
}

int supervise_wrapper(long wrapper, long parent) {
  command_pid = wrapper;
  for (bool stopped = false; reap() && exit_code < 0 && KERNEL(SYS_getppid) == parent;) {
    stopped |= asks_to_stop(stopped ? pause_briefly() : await_signal(NULL));
    /* Repeated, because a launcher that is only just starting would miss it. */
    if (stopped) any_number_in("/proc", signal_if_wrapped, SIGTERM);
  }
  return kill_the_rest();
}
