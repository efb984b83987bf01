/* Passing observation on to a program that is about to start. */
#pragma once

#include "ledger.h"

/* Notes the program and its interpreters. True if the observer can load into it. */
bool inspect_program(struct ledger *ledger, const char *path, const char *search_path);

/* The bytes of scratch space that add_observer needs for this environment. */
size_t observer_scratch_size(struct ledger *ledger, char *const *entries);

/* Adds exactly two entries to the list, which must have room for them. */
void add_observer(struct ledger *ledger, char **entries, char *scratch);

/* Does all of the above for a program that the launcher starts. */
void pass_observer(struct ledger *ledger, const char *program, char **entries);

/* Undoes add_observer in place. Returns the ledger's location, or NULL if there is none. */
const char *remove_observer(char **entries);
