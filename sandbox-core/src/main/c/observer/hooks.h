/* What the replacements of C library functions have in common. */
#pragma once

#include <dlfcn.h>

#include "watch.h"

/* The function that the hook of this name replaces. */
#define NEXT(name)                                        \
  ({                                                      \
    static __typeof__(name) *next;                        \
    if (!next) *(void **)&next = dlsym(RTLD_NEXT, #name); \
    next;                                                 \
  })
