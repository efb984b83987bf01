/*
 * Tells a look-up by name from a copy of all variables. A copy asks equally often for every name,
 * so one that was asked for more often than the least was wanted for itself.
 */
#pragma once

#include "ledger.h"

/* A program may overwrite its arguments later. */
void remember_asker(int argc, char **argv);

void count_lookup(struct ledger *ledger, const char *name, bool is_set);
void note_asked(struct ledger *ledger, const char *name, bool is_set);
void harvest_lookups(struct ledger *ledger, char *const *environment);
