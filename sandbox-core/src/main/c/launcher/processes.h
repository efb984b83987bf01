/* Reads what /proc tells of a process or a thread. */
#pragma once

#include "text.h"

/* The paths /proc/PID/NAME, and /proc/PID/NAME followed by a number. Each lasts until the next. */
const char *in_process(long pid, const char *name);
const char *numbered_in_process(long pid, const char *name, unsigned long number);

/* The start of such a file, and its size. It lasts until the next. */
char *read_about(const char *file, size_t *size);

/* What follows the label in such a file, or NULL. */
const char *field_of(const char *file, const char *label);

/* NULL if the process is gone. */
const char *name_of_process(long pid);
