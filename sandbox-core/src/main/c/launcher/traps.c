#include "traps.h"

#include <poll.h>
#include <sys/ioctl.h>

#include "call_table.h"
#include "text.h"

/* Spelt out, so that the build does not need recent kernel headers. */
enum { WAIT_KILLABLE_RECV = 1 << 5 };

long install_traps(struct traps traps) {
  /* A filter that only ptrace answers would be blind to what a listener above it takes. */
  if (!HAS_LISTENER) {
    begin_filter(SECCOMP_RET_ALLOW);
    long trial = install_filter(SECCOMP_FILTER_FLAG_NEW_LISTENER);
    if (trial < 0) return trial;
    KERNEL(SYS_close, trial);
  }
  begin_filter(traps.foreign);
  answer_between(X32_CALLS, INT32_MAX, traps.foreign);
  uint32_t action = HAS_LISTENER ? SECCOMP_RET_USER_NOTIF : SECCOMP_RET_TRACE;
  if (traps.reads) trap_reads(action);
  trap_calls(action, traps.sockets);
  if (!HAS_LISTENER) return install_filter(0);
  long result = install_filter(SECCOMP_FILTER_FLAG_NEW_LISTENER | WAIT_KILLABLE_RECV);
  /* Before Linux 5.19, a signal can restart a call that was taken already. It is then seen twice.
   */
  return result == -EINVAL ? install_filter(SECCOMP_FILTER_FLAG_NEW_LISTENER) : result;
}

void respond(int listener, uint64_t call, int error) {
  struct seccomp_notif_resp response = {
      .id = call, .error = -error, .flags = error ? 0 : SECCOMP_USER_NOTIF_FLAG_CONTINUE};
  KERNEL(SYS_ioctl, listener, SECCOMP_IOCTL_NOTIF_SEND, &response);
}

void answer_all(int listener, struct seccomp_notif *place, void (*note)(long thread)) {
  respond(listener, place->id, 0);
  for (struct pollfd ready = {listener, POLLIN, 0}; !(ready.revents & (POLLHUP | POLLNVAL));) {
    if (KERNEL(SYS_ppoll, &ready, 1, NULL, NULL, 0) <= 0 || !(ready.revents & POLLIN)) continue;
    memset(place, 0, sizeof *place);
    if (KERNEL(SYS_ioctl, listener, SECCOMP_IOCTL_NOTIF_RECV, place) < 0) continue;
    if (note) note(place->pid);
    respond(listener, place->id, 0);
  }
}
