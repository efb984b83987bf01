/*
 * The threads that are under ptrace. With a listener, those are only the ones without the observer,
 * which would otherwise keep signals from failing their calls.
 */
#pragma once

#include "filter.h"

enum { RESTART_ALWAYS = 513 };

/* It and all that it starts. */
bool seize(long thread);

/* For each trapped call. One that can block stays open to signals. */
void note_call(long thread, const struct seccomp_data *call, bool can_block);

/* For a thread that is about to start a program: has it traced unless that gets the observer. */
void prepare_for_program(long thread, bool gets_observer);

/* Whether the thread, which is stopped at the start of a program, needs no tracer from now on. */
bool has_got_observer(long thread);

/* For a thread that is stopped by a signal, or by ptrace for 0. */
void undo_interruption(long thread, int signal);

/* Whether an ignored signal has cut a write short, as it does only under ptrace. */
bool was_write_cut(void);
