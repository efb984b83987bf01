/*
 * The host names that threads are looking up just now. The observer enters them, so that the
 * launcher can tell the C library's talk with a name server from any other use of the network.
 */
#pragma once

#include "kernel.h"

#define MAX_NAME_LOOKUPS 32

struct name_lookup {
  uint32_t thread; /* 0 while the entry is free */
  char name[256];
};
