/*
 * The further processes that a request starts beside its command. They share its trace and its
 * standard error, and each has named pipes for its input, its output and its exit code.
 */
#pragma once

#include "ledger.h"
#include "request.h"

/* Call it before the command's own variables get the observer. The ledger may be NULL. */
long prepare_companions(const struct request *request, struct ledger *ledger);

/* Call it in the command's process, whose filter they inherit. They become its siblings. */
long start_companions(void);

/* Passes the code on if this is one of them. */
void note_ending(long pid, int exit_code);

bool any_companion_runs(void);
