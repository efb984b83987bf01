/* The seccomp filter that stops each call that names a file. */
#pragma once

#include "filter.h"

struct traps {
  uint32_t foreign; /* the answer to a 32-bit call */
  bool sockets;     /* whether it also stops the opening of network sockets */
  bool reads;       /* whether it also stops each read, for ranges.h */
};

/*
 * Installs it on the calling thread, and on all that this starts from now on. Returns the listener,
 * 0 where ptrace takes the calls, or a negated error number.
 */
long install_traps(struct traps traps);

/* Lets a call that waits at the listener go on, or fail with this error. */
void respond(int listener, uint64_t call, int error);

/*
 * Lets all calls go on, until no thread has the filter any more. Each is received into the place,
 * and the one that is there already comes first: whoever took it may have died before answering.
 */
void answer_all(int listener, struct seccomp_notif *place, void (*note)(long thread));
