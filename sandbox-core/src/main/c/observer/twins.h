/* Copies of the values on watched pages of their own, for a runtime that would copy them all. */
#pragma once

#include "ledger.h"

void adopt_twins(struct ledger *of, char *area);

/* The value in its twin. TWIN_HEADER bytes lie before it on the same page. */
char *twin_of(const struct variable *variable);

/* The variable whose twin this is, or NULL. */
struct variable *variable_of_twin(const char *value);

/* A debt that is not settled counts as a read, so a surprise costs exactness and not soundness. */
void owe(struct variable *variable);
void settle(const struct variable *variable);

/* Both are NULL or false until a runtime is attached. */
char *twin_area(void);
bool is_owed(const struct variable *variable);
