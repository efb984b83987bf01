/* Waiting for the command, and leaving nothing of it running. */
#pragma once

#include "kernel.h"

/* Adopts orphans and blocks the signals that supervise waits for. Returns the earlier mask. */
uint64_t prepare_supervision(void);

/* Returns the command's exit code. Sets stopped if a signal ended the wait. */
int supervise(long command, long grace_millis, bool *stopped);

/*
 * The same for a wrapper whose child is another launcher, which is told when to stop. If the parent
 * dies, all is killed at once.
 */
int supervise_wrapper(long wrapper, long parent);
