/* Whom the command talks to: local servers, the network, and other processes. */
#pragma once

#include "name_lookups.h"

/* What a command reached that no cache can stand in for. FileTrace.java has the words. */
enum contact { OTHER_PROCESS, SHARED_OBJECT, SYSTEM, ATTRIBUTE };

/* Keeps the first. The subject may be empty. */
void note_contact(enum contact kind, const char *subject);
void note_network_wanted(void);

/* From now on, talking to a server that the command has started is no use of the network. */
void allow_own_servers(void);
bool expects_tests(void);

/* Has each connection that is part of one of these look-ups reported with its name. */
void watch_name_lookups(const struct name_lookup *table);

enum { CONNECTS = -1 };

/* Each reads from the caller's memory. Bound is the descriptor that gets the address, or CONNECTS.
 */
void observe_address(uint64_t from, uint32_t size, int bound);
void observe_messages(uint64_t from, uint32_t count);

void report_peers(void);
