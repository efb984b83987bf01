/* Reports which bytes of some jars were read, by whatever means. */
#pragma once

#include "filter.h"

void watch_ranges(char *const *jars);

/* Returns whether the call was one that reads from a descriptor. */
bool observe_read(long thread, const struct seccomp_data *call);

void report_ranges(void);
