#include "build_thread.h"

#include <poll.h>
#include <signal.h>

#include "blind_spot.h"
#include "calls.h"
#include "keeper_link.h"
#include "processes.h"
#include "report.h"
#include "tracer.h"
#include "traps.h"

#define MAX_STARTED 4096

/* The threads of the processes that it has started. */
static long started[MAX_STARTED];
static size_t started_count;

static void note_caller(const struct seccomp_notif *call) {
  long thread = call->pid;
  bool starts_program = call->data.nr == SYS_execve || call->data.nr == SYS_execveat;
  /* A thread of the build may have ended since its call was answered. */
  if (thread <= 0 || is_in_build(thread) || (!starts_program && KERNEL(SYS_kill, thread, 0) < 0))
    return;
  for (size_t i = started_count; i-- > 0;) {
    if (started[i] == thread) return;
  }
  if (started_count == MAX_STARTED) {
    note_blind_spot(TOO_MANY_PATHS, "");
  } else {
    started[started_count++] = thread;
  }
}

static bool is_alive(long process) {
  const char *state = field_of(in_process(process, "/status"), "\nState:\t");
  return state && *state != 'Z';
}

/* Returns whether any of them is still running. */
static bool report_started(void) {
  bool any_runs = false;
  if (started_count) report_number('I', "", 0);
  for (size_t i = 0; i < started_count; i++) {
    const char *name = is_alive(started[i]) ? name_of_process(started[i]) : NULL;
    if (!name) continue;
    report_number('O', name, 0);
    any_runs = true;
  }
  if (any_runs) report_number('R', "", 0);
  return any_runs;
}

/* The keeper ends with the build, and without anybody at the listener each call would fail. */
static void stay_for_the_rest(int listener, struct seccomp_notif *call) {
  long build = KERNEL(SYS_getppid);
  if (KERNEL(SYS_clone, SIGCHLD) != 0) return;
  leave_keeper();
  KERNEL(SYS_chdir, "/");
  for (int stream = 0; stream < 3; stream++) KERNEL(SYS_close, stream);
  for (struct pollfd end = {listener, 0, 0}; is_alive(build);) {
    if (KERNEL(SYS_ppoll, &end, 1, &(struct timespec){.tv_nsec = 100000000}, NULL, 0) > 0) return;
  }
  answer_all(listener, call, NULL);
}

void trace_build_thread(const struct request *request) {
  struct seccomp_notif *call = NULL;
  int listener = meet_keeper(request->arguments[0], &call);
  if (listener < 0 || !trace_listener(request, listener, call)) {
    note_blind_spot(NO_LISTENER, "");
  } else {
    for (struct pollfd ready[] = {{0, POLLIN, 0}, {listener, POLLIN, 0}}; !ready[0].revents;) {
      ready[1].fd = call_listener();
      if (KERNEL(SYS_ppoll, ready, 2, NULL, NULL, 0) <= 0 || !ready[1].revents) continue;
      answer_call(ready[1].revents & POLLIN);
      note_caller(call);
    }
  }
  bool any_runs = report_started();
  report_number('X', "", 0);
  report_calls(request->trace);
  close_report();
  if (any_runs) stay_for_the_rest(listener, call);
}
