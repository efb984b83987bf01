/* Waiting for the command, and leaving nothing of it running. */
#pragma once

#include "kernel.h"

/* Adopts orphans and blocks the signals that supervise waits for. Returns the earlier mask. */
uint64_t prepare_supervision(bool outlive_parent);

/* Returns the command's exit code. Sets stopped if a signal ended the wait. */
int supervise(long command, long grace_millis, bool *stopped);
