/*
 * A native thread that stays with the listener of an observed thread. It serves the launcher, and
 * answers the calls itself once that has gone. Without it, the threads that were born under the
 * filter could open no file afterwards.
 */
#pragma once

#include "text.h"

/*
 * Takes the socket to the launcher. Returns a pipe into which the observed thread is to write the
 * number of its listener, or a negative number.
 */
int start_keeper(int launcher);

/* How many calls of this process's threads all keepers have answered. */
uint64_t unobserved_calls(void);
