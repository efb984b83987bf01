/* Which processes are the command's. */
#pragma once

#include "text.h"

/* Calls it for each number in the directory, until one call returns true. */
bool any_number_in(const char *directory, bool (*test)(unsigned long number, long context),
                   long context);

/* Zero if the process has gone. */
unsigned long parent_of(unsigned long pid);

bool is_descendant(unsigned long pid);

/* Whether the process exists, and is none of the command's. */
bool is_outsider(long pid);

/* Whether the process is Maven or a launcher above this one. Surefire's JVM watches that. */
bool is_build(long pid);

/* The same as is_outsider for any member of a process group, and for the process behind a thread's
 * pidfd. */
bool has_outsider(long group);
bool names_outsider(long thread, int descriptor);
