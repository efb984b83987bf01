/*
 * A signal fails a call that waits for the launcher's listener, unless its handler asks for
 * restarts. Programs do not expect that of stat. So every handler asks for them, and ours, which
 * runs first, fails only the calls that would have blocked.
 */
#pragma once

#include <signal.h>

#include "kernel.h"

/* Puts our handler in front of the action's, if that is needed. Returns whether it is. */
bool guard_handler(int signal, struct sigaction *action);

/* The program's handler, for as long as ours stands in front of it. */
sighandler_t guarded_handler(int signal);
bool is_guard(sighandler_t handler);
