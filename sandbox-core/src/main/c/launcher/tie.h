/* Keeps a command from outliving its build unnoticed. */
#pragma once

#include "text.h"

/*
 * Has TERM sent when the build dies, and holds the command's byte of the action's lock file, for
 * which the next build waits. Returns false if the build has died already.
 */
bool tie_to_build(long pid, const char *lock_file);

/* Undoes both. */
void untie(void);

/* Locks the file until the launcher ends, which tells later builds to leave its directories be. */
void mark_in_use(const char *file);
