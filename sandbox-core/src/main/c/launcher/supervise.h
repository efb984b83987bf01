/* Waiting for the command, and for what it has started. */
#pragma once

#include "request.h"

/* Adopts orphans and blocks the signals that supervise waits for. Returns the earlier mask. */
uint64_t prepare_supervision(void);

struct ending {
  int exit_code;
  bool stopped;      /* by a signal to the launcher */
  bool left_running; /* only if the request allows that */
};

void supervise(long command, const struct request *request, struct ending *ending);

/*
 * The build waits for its child, but the command's processes need their launcher for as long as
 * they live. So this returns in a new process, with the id of the old one. That only passes signals
 * on, and ends when the new one ends or lets it go.
 */
long fork_from_front(void);

/* Lets the front end with this code, and answers the calls of what is left until that has ended. */
void serve_the_rest(int code);

/*
 * Returns the exit code of a wrapper whose child is another launcher, which is told when to stop.
 * If the parent dies, all is killed at once.
 */
int supervise_wrapper(long wrapper, long parent);
