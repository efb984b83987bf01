#include "supervise.h"

#include <poll.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <time.h>

#include "companions.h"
#include "family.h"
#include "history.h"
#include "stragglers.h"
#include "tie.h"
#include "tracer.h"

#define BIT(signal) (1ull << ((signal)-1))
#define STEP_NANOS 20000000
#define KILL_NANOS 5000000000
#define FILTER_NANOS 2000000000
#define MILLISECOND 1000000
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
    if (WIFSTOPPED(status)) continue;
    int code = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
    if (pid == command_pid) exit_code = code;
    note_ending(pid, code);
  }
  KERNEL(SYS_kill, KERNEL(SYS_getpid), SIGCHLD);
  return true;
}

static bool is_running(void) { return exit_code < 0 || any_companion_runs(); }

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

static void stop_the_rest(int cause, const struct request *request) {
  int64_t handlers_end = monotonic_nanos() + request->handler_millis * MILLISECOND;
  if (cause == SIGINT && request->handler_millis) {
    /* Ctrl-C comes first, as in a plain build. TERM would end the programs that a handler runs. */
    long group = request->new_session ? command_pid : KERNEL(SYS_getpgid, 0);
    if (request->new_session) KERNEL(SYS_kill, -group, SIGINT);
    while (reap() && monotonic_nanos() < handlers_end && any_handles(SIGINT, group))
      pause_briefly();
  }
  if (reap()) signal_descendants(SIGTERM);
  int64_t end = monotonic_nanos() + request->grace_millis * MILLISECOND;
  /* A child that shrugs TERM off must not hold up a time-out once the command itself has ended. */
  while (reap() && (monotonic_nanos() < end ||
                    ((is_running() || cause == SIGINT) && monotonic_nanos() < handlers_end &&
                     any_handles(SIGTERM, 0)))) {
    pause_briefly();
  }
}

void supervise(long command, const struct request *request, struct ending *ending) {
  command_pid = command;
  int signal = 0;
  while (reap() && is_running() && !asks_to_stop(signal)) signal = await_signal(NULL);
  /* A filter at the end of a pipe has its work still before it. */
  for (int64_t end = monotonic_nanos() + FILTER_NANOS;
       !asks_to_stop(signal) && reap() && monotonic_nanos() < end;) {
    signal = pause_briefly();
  }
  ending->stopped = asks_to_stop(signal);
  if (reap()) {
    report_stragglers();
    ending->left_running = request->leaves_running && !ending->stopped;
    if (!ending->left_running) stop_the_rest(signal, request);
  }
  ending->exit_code = ending->left_running ? exit_code : kill_the_rest();
}

/* Shared with the front. It is negative until the front may end. */
static volatile int *front_code;

long fork_from_front(void) {
  front_code = map(NULL, sizeof *front_code, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (!front_code) return -ENOMEM;
  *front_code = -1;
  long front = KERNEL(SYS_getpid);
  command_pid = KERNEL(SYS_clone, SIGCHLD);
  if (command_pid == 0) KERNEL(SYS_prctl, PR_SET_CHILD_SUBREAPER, 1);
  if (command_pid <= 0) return command_pid ? command_pid : front;
  while (reap() && exit_code < 0 && *front_code < 0) {
    int signal = await_signal(NULL);
    if (asks_to_stop(signal)) KERNEL(SYS_kill, command_pid, signal);
  }
  /* A launcher that was killed has left its processes to this one. */
  quit(*front_code >= 0 ? *front_code : kill_the_rest());
}

void serve_the_rest(int code) {
  untie();
  stop_copying();
  /* Nothing of the build's stays in use: not its terminal, its directory or its pipes. */
  KERNEL(SYS_setsid);
  KERNEL(SYS_chdir, "/");
  for (int stream = 0; stream < 3; stream++) KERNEL(SYS_close, stream);
  long front = KERNEL(SYS_getppid);
  *front_code = code;
  KERNEL(SYS_kill, front, SIGCHLD);
  while (reap()) await_signal(NULL);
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
