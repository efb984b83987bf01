/* Traces a thread of the build's own process, in place of a command. */
#pragma once

#include "request.h"

/* Answers its calls until the launcher's standard input ends, and reports. If a process of the
 * thread is left, a copy of the launcher stays with it, and returns from here too. */
void trace_build_thread(const struct request *request);
