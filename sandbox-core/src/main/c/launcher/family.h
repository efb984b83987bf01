/* Which processes are the command's. */
#ifndef SANDBOX_FAMILY_H
#define SANDBOX_FAMILY_H

#include "text.h"

bool descends_from(unsigned long pid, unsigned long ancestor);

/* Whether the process exists, and is none of the command's. */
bool is_outsider(long pid);

#endif
