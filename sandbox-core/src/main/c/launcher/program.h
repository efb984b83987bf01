/* The files that the kernel opens when it starts a program. */
#ifndef SANDBOX_PROGRAM_H
#define SANDBOX_PROGRAM_H

#include "paths.h"

/* For the node that was walked last. */
void observe_program(struct node *node);

/* From now on, a setuid program lacks a privilege that it would have had. */
void note_privileges_dropped(void);

#endif
