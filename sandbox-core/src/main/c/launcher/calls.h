/* The system calls that name a file or an address, and what each does to it. */
#ifndef SANDBOX_CALLS_H
#define SANDBOX_CALLS_H

#include "filter.h"

/* Why the view of files is incomplete. FileTrace.java has the words. */
enum blind_spot {
  SEES_ALL,
  NO_PTRACE,
  NO_LISTENER,
  LISTENER_TAKEN,
  OTHER_ABI,
  NOT_DUMPABLE,
  OTHER_MOUNTS,
  SETUID,
  SERVER,
  TOO_MANY_PATHS,
};

/* Keeps the first. The subject may be empty. */
void note_blind_spot(enum blind_spot why, const char *subject);

/* Adds an answer for each call to the filter that is being assembled, and for network sockets if
 * asked. */
void trap_calls(uint32_t action, bool sockets);
bool is_trapped(long number);

/* Records what the call is about to do. Returns whether it can block. */
bool observe_call(long thread, const struct seccomp_data *call);

/* From now on, a setuid program lacks a privilege that it would have had. */
void note_privileges_dropped(void);

void report_calls(const char *file);

#endif
