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
#include "ranges.h"
#include "read_list.h"
#include "tracees.h"
#include "traps.h"

/* Spelt out, so that the build does not need recent kernel headers. */
enum { SYNC_WAKE_UP = 1, GET_SYSCALL_INFO = 0x420e };

#define SET_LISTENER_FLAGS _IOW('!', 4, __u64)

enum { WAITING, ADMITTED, REFUSED, INSTALLED };
enum { MAX_RELEASES = 64 };

/* Shared with the child, which installs the filter. */
static volatile struct start {
  int state, listener, error;
  bool privileges_dropped;
} * start;

static int listener = -1;
static bool has_started;
static struct traps traps = {.foreign = SECCOMP_RET_TRACE};

/* Where the call is that is being answered. */
static struct seccomp_notif own_call, *current = &own_call;

/* Threads that a debugger wants, each with the call of the debugger's that waits for it. */
static struct release {
  long thread;
  uint64_t call;
} releases[MAX_RELEASES];

static void start_child(void) {
  while (start->state == WAITING) KERNEL(SYS_futex, &start->state, FUTEX_WAIT, WAITING);
  if (start->state == REFUSED) return;
  /* With the launcher gone, every call that names a file would fail. */
  KERNEL(SYS_prctl, PR_SET_PDEATHSIG, SIGKILL);
  long result = install_traps(traps);
  if (result == -EACCES && KERNEL(SYS_prctl, PR_SET_NO_NEW_PRIVS, 1) == 0) {
    start->privileges_dropped = true;
    result = install_traps(traps);
  }
  if (result < 0) start->error = (int)-result;
  if (result >= 0 && HAS_LISTENER) start->listener = (int)result;
  __atomic_store_n(&start->state, INSTALLED, __ATOMIC_SEQ_CST);
  KERNEL(SYS_futex, &start->state, FUTEX_WAKE, 1);
}

bool listener_refuses_sockets(void) { return traps.sockets && start && start->listener >= 0; }

static bool prepare_tracing(const struct request *request) {
  if (!create_tree(request->scratch) ||
      (request->workspace && !watch_workspace(request->workspace, request->trace)))
    return false;
  begin_read_list(request->trace);
  name_resolvers(request->resolvers);
  if (request->own_servers) allow_own_servers();
  expect_searches(request->classpath);
  if (HAS_LISTENER) watch_ranges(request->ranged_jars);
  return true;
}

static void take_listener(int descriptor) {
  has_started = true;
  listener = descriptor;
  /* Since Linux 6.6, the two sides can hand over on one core. */
  KERNEL(SYS_ioctl, listener, SET_LISTENER_FLAGS, SYNC_WAKE_UP);
}

bool trace_listener(const struct request *request, int descriptor, struct seccomp_notif *place) {
  current = place;
  take_listener(descriptor);
  return prepare_tracing(request);
}

long fork_traced(const struct request *request) {
  traps.sockets = HAS_LISTENER && request->close_network;
  traps.reads = HAS_LISTENER && *request->ranged_jars;
  start = map(NULL, sizeof *start, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (!start || !prepare_tracing(request)) {
    start = NULL;
    note_blind_spot(NO_LISTENER, "");
    return KERNEL(SYS_clone, SIGCHLD);
  }
  start->listener = -1;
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
    take_listener(start->listener);
    if (start->error) note_blind_spot(start->error == EBUSY ? LISTENER_TAKEN : NO_LISTENER, "");
    if (start->privileges_dropped) note_privileges_dropped();
  }
  return listener;
}

/* A thread can have only one tracer, and can be let go only once it has stopped. */
static void make_way_for_debugger(const struct seccomp_notif *call) {
  bool itself = call->data.args[0] == PTRACE_TRACEME;
  long thread = itself ? (long)call->pid : (int)call->data.args[1];
  struct release *free = releases;
  while (free < releases + MAX_RELEASES && free->thread) free++;
  if (free == releases + MAX_RELEASES || (!itself && thread == call->pid) ||
      KERNEL(SYS_ptrace, PTRACE_INTERRUPT, thread) < 0) {
    respond(listener, call->id, 0);
    return;
  }
  *free = (struct release){thread, call->id};
  /* It cannot stop while it waits for the answer, so it makes the call again afterwards. */
  if (itself) respond(listener, call->id, RESTART_ALWAYS);
}

void answer_call(bool has_call) {
  memset(current, 0, sizeof *current);
  if (!has_call) listener = -1;
  if (KERNEL(SYS_ioctl, listener, SECCOMP_IOCTL_NOTIF_RECV, current) < 0) return;
  struct seccomp_notif call = *current;

  note_call(call.pid, &call.data,
            observe_read(call.pid, &call.data) || observe_call(call.pid, &call.data));
  if (call.data.nr == SYS_ptrace) {
    make_way_for_debugger(&call);
  } else {
    respond(listener, call.id, call.data.nr == SYS_socket ? EACCES : 0);
  }
  publish_read_list();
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
  publish_read_list();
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
    respond(listener, wanted->call, 0);
    wanted->thread = 0;
    released = true;
  }
  if (WIFSTOPPED(status) && !released) {
    KERNEL(SYS_ptrace, halts ? PTRACE_LISTEN : PTRACE_CONT, thread, 0, signal);
  }
}
