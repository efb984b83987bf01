/* The files that the kernel opens when it starts a program. */
#pragma once

#include "paths.h"

/* For the node that was walked last. */
void observe_program(struct node *node);

/* Whether there was a file to start, since this was last asked. */
bool took_program(void);

/* Whether the caller's list of variables ends as add_observer leaves it. */
bool passes_observer(uint64_t environment);

/* From now on, a setuid program lacks a privilege that it would have had. */
void note_privileges_dropped(void);
