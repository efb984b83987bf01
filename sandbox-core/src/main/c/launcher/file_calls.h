/* What a call that names a file does to the tree of paths. */
#pragma once

#include "call_table.h"

/* Returns whether the call can block. */
bool observe_path(const struct call *call, const struct seccomp_data *data, uint64_t flags);

/* For a rename or a hard link. */
void observe_move(const struct call *call, const __u64 *values, uint64_t flags);
