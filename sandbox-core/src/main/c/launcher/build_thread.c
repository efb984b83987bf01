#include "build_thread.h"

#include <poll.h>

#include "blind_spot.h"
#include "calls.h"
#include "keeper_link.h"
#include "processes.h"
#include "report.h"
#include "tracer.h"

#define MAX_STARTED 4096

/* The threads of the processes that it has started. */
static long started[MAX_STARTED];
static size_t started_count;

static void note_caller(long thread) {
  if (thread <= 0 || is_in_build(thread)) return;
  for (size_t i = started_count; i-- > 0;) {
    if (started[i] == thread) return;
  }
  if (started_count == MAX_STARTED) {
    note_blind_spot(TOO_MANY_PATHS, "");
  } else {
    started[started_count++] = thread;
  }
}

static void report_started(void) {
  if (started_count) report_number('I', "", 0);
  for (size_t i = 0; i < started_count; i++) {
    const char *state = field_of(in_process(started[i], "/status"), "\nState:\t");
    const char *name = state && *state != 'Z' ? name_of_process(started[i]) : NULL;
    if (!name) continue;
    report_number('O', name, 0);
    report_number('R', "", 0);
  }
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
      note_caller(call->pid);
    }
  }
  report_started();
  report_number('X', "", 0);
  report_calls(request->trace);
}
