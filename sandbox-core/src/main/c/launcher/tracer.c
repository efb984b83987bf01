#include "tracer.h"

#include <linux/futex.h>
#include <sched.h>
#include <signal.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/ptrace.h>
#include <sys/wait.h>

#include "actor.h"
#include "blind_spot.h"
#include "call_table.h"
#include "calls.h"
#include "paths.h"
#include "peers.h"
#include "program.h"
#include "tracees.h"

/* Spelt out, so that the build does not need recent kernel headers. */
enum { WAIT_KILLABLE_RECV = 1 << 5, SYNC_WAKE_UP = 1, GET_SYSCALL_INFO = 0x420e };

#define SET_LISTENER_FLAGS _IOW('!', 4, __u64)

enum { WAITING, ADMITTED, REFUSED, INSTALLED };
enum { MAX_RELEASES = 64 };

/* Shared with the child, which installs the filter. */
static volatile struct start {
  int state, listener, error;
  bool privileges_dropped;
} * start;

static int listener = -1;
static bool has_started, refuses_sockets;

/* Threads that a debugger wants, each with the call of the debugger's that waits for it. */
static struct release {
  long thread;
  uint64_t call;
} releases[MAX_RELEASES];

static long install_traps(void) {
  /* A filter that only ptrace answers would be blind to what a listener above it takes. */
  if (!HAS_LISTENER) {
    begin_filter(SECCOMP_RET_ALLOW);
    long trial = install_filter(SECCOMP_FILTER_FLAG_NEW_LISTENER);
    if (trial < 0) return trial;
    KERNEL(SYS_close, trial);
  }
  begin_filter(SECCOMP_RET_TRACE);
  answer_between(X32_CALLS, INT32_MAX, SECCOMP_RET_TRACE);

  trap_calls(HAS_LISTENER ? SECCOMP_RET_USER_NOTIF : SECCOMP_RET_TRACE, refuses_sockets);
  if (!HAS_LISTENER) return install_filter(0);
  long result = install_filter(SECCOMP_FILTER_FLAG_NEW_LISTENER | WAIT_KILLABLE_RECV);
  /* Before Linux 5.19, a signal can restart a call that was taken already. It is then seen twice.
   */
  return result == -EINVAL ? install_filter(SECCOMP_FILTER_FLAG_NEW_LISTENER) : result;
}

static void start_child(void) {
  while (start->state == WAITING) KERNEL(SYS_futex, &start->state, FUTEX_WAIT, WAITING);
  if (start->state == REFUSED) return;
  /* With the launcher gone, every call that names a file would fail. */
  KERNEL(SYS_prctl, PR_SET_PDEATHSIG, SIGKILL);
  long result = install_traps();
  if (result == -EACCES && KERNEL(SYS_prctl, PR_SET_NO_NEW_PRIVS, 1) == 0) {
    start->privileges_dropped = true;
    result = install_traps();
  }
  if (result < 0) start->error = (int)-result;
  if (result >= 0 && HAS_LISTENER) start->listener = (int)result;
  __atomic_store_n(&start->state, INSTALLED, __ATOMIC_SEQ_CST);
  KERNEL(SYS_futex, &start->state, FUTEX_WAKE, 1);
}

bool listener_refuses_sockets(void) { return refuses_sockets && start && start->listener >= 0; }

long fork_traced(const struct request *request) {
  refuses_sockets = HAS_LISTENER && request->close_network;
  start = map(NULL, sizeof *start, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (!start || !create_tree(request->scratch) ||
      (request->workspace && !watch_workspace(request->workspace, request->trace))) {
    start = NULL;
    note_blind_spot(NO_LISTENER, "");
    return KERNEL(SYS_clone, SIGCHLD);
  }
  start->listener = -1;
  name_resolvers(request->resolvers);
  if (request->own_servers) allow_own_servers();
  expect_searches(request->classpath);
  /* With one table of descriptors, the listener needs no hand-over. */
  long child = KERNEL(SYS_clone, CLONE_FILES | SIGCHLD);
  if (child == 0) start_child();
  if (child <= 0) return child;
  bool admitted = HAS_LISTENER || seize(child);
  if (!admitted) note_blind_spot(NO_PTRACE, "");
  start->state = admitted ? ADMITTED : REFUSED;
  KERNEL(SYS_futex, &start->state, FUTEX_WAKE, 1);
  /* Until then there is no listener to poll. */
  if (HAS_LISTENER)
    KERNEL(SYS_futex, &start->state, FUTEX_WAIT, ADMITTED, &(struct timespec){.tv_sec = 60});
  return child;
}

int call_listener(void) {
  if (!has_started && start && __atomic_load_n(&start->state, __ATOMIC_SEQ_CST) == INSTALLED) {
    has_started = true;
    listener = start->listener;
    if (start->error) note_blind_spot(start->error == EBUSY ? LISTENER_TAKEN : NO_LISTENER, "");
    if (start->privileges_dropped) note_privileges_dropped();
    /* Since Linux 6.6, the two sides can hand over on one core. */
    KERNEL(SYS_ioctl, listener, SET_LISTENER_FLAGS, SYNC_WAKE_UP);
  }
  return listener;
}

static void respond(uint64_t call, int error) {
  struct seccomp_notif_resp response = {
      .id = call, .error = -error, .flags = error ? 0 : SECCOMP_USER_NOTIF_FLAG_CONTINUE};
  KERNEL(SYS_ioctl, listener, SECCOMP_IOCTL_NOTIF_SEND, &response);
}

/* A thread can have only one tracer, and can be let go only once it has stopped. */
static void make_way_for_debugger(const struct seccomp_notif *call) {
  bool itself = call->data.args[0] == PTRACE_TRACEME;
  long thread = itself ? (long)call->pid : (int)call->data.args[1];
  struct release *free = releases;
  while (free < releases + MAX_RELEASES && free->thread) free++;
  if (free == releases + MAX_RELEASES || (!itself && thread == call->pid) ||
      KERNEL(SYS_ptrace, PTRACE_INTERRUPT, thread) < 0) {
    respond(call->id, 0);
    return;
  }
  *free = (struct release){thread, call->id};
  /* It cannot stop while it waits for the answer, so it makes the call again afterwards. */
  if (itself) respond(call->id, RESTART_ALWAYS);
}

void answer_call(bool has_call) {
  struct seccomp_notif call;
  memset(&call, 0, sizeof call);
  if (!has_call) listener = -1;
  if (KERNEL(SYS_ioctl, listener, SECCOMP_IOCTL_NOTIF_RECV, &call) < 0) return;

  note_call(call.pid, &call.data, observe_call(call.pid, &call.data));
  if (call.data.nr == SYS_ptrace) {
    make_way_for_debugger(&call);
  } else {
    respond(call.id, call.data.nr == SYS_socket ? EACCES : 0);
  }
}

static void observe_stopped_call(long thread) {
  struct {
    uint8_t stage, padding[3];
    uint32_t architecture;
    uint64_t instruction, stack, number, arguments[6];
  } info = {0};
  long result = KERNEL(SYS_ptrace, GET_SYSCALL_INFO, thread, sizeof info, &info);
  if (result < 0 && result != -ESRCH) note_blind_spot(NO_PTRACE, "");
  struct seccomp_data call = {
      .nr = (int)info.number, .arch = info.architecture, .instruction_pointer = info.instruction};
  memcpy(call.args, info.arguments, sizeof call.args);
  if (result >= 0) note_call(thread, &call, observe_call(thread, &call));
}

void attend_to(long thread, int status) {
  call_listener();
  if (!WIFSTOPPED(status)) forget_actor(thread);
  int event = status >> 16, signal = WIFSTOPPED(status) && !event ? WSTOPSIG(status) : 0;
  bool halts = event == PTRACE_EVENT_STOP && WSTOPSIG(status) != SIGTRAP;
  if (event == PTRACE_EVENT_SECCOMP) observe_stopped_call(thread);
  if (signal || event == PTRACE_EVENT_STOP) undo_interruption(thread, signal);
  bool released = event == PTRACE_EVENT_EXEC && has_got_observer(thread);
  if (released) KERNEL(SYS_ptrace, PTRACE_DETACH, thread, 0, 0);
  for (struct release *wanted = releases; wanted < releases + MAX_RELEASES; wanted++) {
    if (wanted->thread != thread) continue;
    KERNEL(SYS_ptrace, PTRACE_DETACH, thread, 0, signal);
    respond(wanted->call, 0);
    wanted->thread = 0;
    released = true;
  }
  if (WIFSTOPPED(status) && !released) {
    KERNEL(SYS_ptrace, halts ? PTRACE_LISTEN : PTRACE_CONT, thread, 0, signal);
  }
}
