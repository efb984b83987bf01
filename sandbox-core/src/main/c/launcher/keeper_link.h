/* The launcher's end of the socket to keeper.c, which runs in the build's own process. */
#pragma once

#include "filter.h"

/*
 * Returns the listener of the observed thread, or a negative number. Each call is to be received
 * into the given place, from where the keeper can answer it if the launcher dies.
 */
int meet_keeper(const char *socket_name, struct seccomp_notif **call);

bool has_keeper(void);

/* Has the keeper answer the calls from now on. */
void leave_keeper(void);

/* Whether the thread is one of the build's own process. */
bool is_in_build(long thread);

/* Yama lets only an ancestor open the memory of a process, so the keeper does that. */
long read_by_keeper(long thread, void *to, uint64_t from, size_t size);
