/*
 * Has the kernel stop the command's whole tree at each call that names a file. On x86_64 a seccomp
 * listener gets the calls, and elsewhere ptrace does.
 */
#pragma once

#include "filter.h"
#include "request.h"

/* Like fork. Where the kernel refuses, the child is not traced, and the report says why. */
long fork_traced(const struct request *request);

/* Takes the calls of a thread that has installed the filter itself, and receives each into the
 * place. */
bool trace_listener(const struct request *request, int listener, struct seccomp_notif *place);

/* For the child: whether the listener keeps the network closed, and so sees who wants it. */
bool listener_refuses_sockets(void);

/* The descriptor to poll for calls, or -1. */
int call_listener(void);

/* For an event on it. Without a call, nobody is left to make one. */
void answer_call(bool has_call);

/* For each status that wait returns. */
void attend_to(long thread, int status);
