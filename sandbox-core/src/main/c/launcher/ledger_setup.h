#pragma once

#include "ledger.h"

/* A ledger that watches these variables and expects one process, or NULL if there can be none. */
struct ledger *create_ledger(char *const *environment, const char *observer, size_t page_size,
                             bool twins);
