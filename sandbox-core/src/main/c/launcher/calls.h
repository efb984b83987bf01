/* Records what each trapped call is about to do. */
#pragma once

#include "filter.h"

/* Returns whether the call can block. */
bool observe_call(long thread, const struct seccomp_data *call);

void report_calls(const char *file);
