#pragma once

#include "ledger.h"

/* A ledger that watches these variables and expects one process, or NULL if there can be none. */
struct ledger *create_ledger(char *const *environment, const char *observer, size_t page_size,
                             bool twins);

/* Has the observer give this agent to the JDK's tools, up to that release of Java. */
void offer_agent(struct ledger *ledger, const char *agent, uint32_t newest_java);
