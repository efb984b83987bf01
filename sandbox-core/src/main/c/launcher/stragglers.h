/* The processes that are still there when the command has ended. */
#pragma once

#include "kernel.h"

/* Whether one of them handles the signal. Only the process group counts, unless that is 0. */
bool any_handles(int signal, long group);

/* Reports the name of each, and the files that it has open for writing. */
void report_stragglers(void);
