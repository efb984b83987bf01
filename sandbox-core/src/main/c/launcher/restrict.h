/* Kernel restrictions that the launcher puts on itself, and so on the command. */
#pragma once

#include "request.h"

/* Each returns 0, or the negated error number. */
long apply_landlock(const struct request *request);
long filter_system_calls(const struct request *request);
long refuse_network_sockets(void);

/* Negative where the kernel has no Landlock. */
long landlock_version(void);
