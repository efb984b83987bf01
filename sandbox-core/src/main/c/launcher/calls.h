/* The system calls that name a file or an address, and what each does to it. */
#ifndef SANDBOX_CALLS_H
#define SANDBOX_CALLS_H

#include "filter.h"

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
