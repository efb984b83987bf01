/* Whom the command talks to: local servers, the network, and other processes. */
#ifndef SANDBOX_PEERS_H
#define SANDBOX_PEERS_H

#include "kernel.h"

/* Keeps the first. */
void note_contact(const char *whom);
void note_network_wanted(void);

/* Each reads from the caller's memory. */
void observe_address(uint64_t from, uint32_t size, bool binds);
void observe_messages(uint64_t from, uint32_t count);

void report_peers(void);

#endif
