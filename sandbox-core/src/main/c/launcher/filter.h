/* Assembles a seccomp filter. */
#pragma once

#include <linux/audit.h>
#include <linux/filter.h>
#include <linux/seccomp.h>

#include "kernel.h"

#if defined(__x86_64__)
#define OWN_ARCHITECTURE AUDIT_ARCH_X86_64
#else
#define OWN_ARCHITECTURE AUDIT_ARCH_AARCH64
#endif

enum { IO_URING_SETUP = 425, OPENAT2 = 437, X32_CALLS = 0x40000000 };

#define FAIL_WITH(error) (SECCOMP_RET_ERRNO | (error))

/* Starts a filter with this answer to 32-bit calls, and loads the number of any other. */
void begin_filter(uint32_t foreign);

void emit(uint16_t code, uint32_t value, uint8_t skip_if_true, uint8_t skip_if_false);
void load_argument(size_t index);
void answer(uint32_t action);
void answer_if(uint32_t value, uint32_t action);
void answer_between(uint32_t first, uint32_t last, uint32_t action);
void answer_by_argument(uint32_t call, size_t index, uint32_t one, uint32_t other,
                        uint32_t if_either, uint32_t otherwise);

/* Allows every call that has no answer yet, and returns what seccomp(2) does, or -E2BIG. */
long install_filter(unsigned long flags);
