/* Raw system calls. The launcher has no C library, and the observer runs before there is one. */
#pragma once

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <time.h>

/* Returns the call's result, or the negated error number. */
static inline long kernel_call(long number, long a, long b, long c, long d, long e, long f) {
#if defined(__x86_64__)
  register long r10 __asm__("r10") = d, r8 __asm__("r8") = e, r9 __asm__("r9") = f;
  __asm__ volatile("syscall"
                   : "+a"(number)
                   : "D"(a), "S"(b), "d"(c), "r"(r10), "r"(r8), "r"(r9)
                   : "rcx", "r11", "memory");
  return number;
#elif defined(__aarch64__)
  register long x8 __asm__("x8") = number, x0 __asm__("x0") = a, x1 __asm__("x1") = b;
  register long x2 __asm__("x2") = c, x3 __asm__("x3") = d, x4 __asm__("x4") = e;
  register long x5 __asm__("x5") = f;
  __asm__ volatile("svc 0"
                   : "+r"(x0)
                   : "r"(x8), "r"(x1), "r"(x2), "r"(x3), "r"(x4), "r"(x5)
                   : "memory");
  return x0;
#else
#error "Only x86_64 and aarch64 are supported"
#endif
}

#define KERNEL_PADDED(n, a, b, c, d, e, f, ...) \
  kernel_call(n, (long)(a), (long)(b), (long)(c), (long)(d), (long)(e), (long)(f))
#define KERNEL(...) KERNEL_PADDED(__VA_ARGS__, 0, 0, 0, 0, 0, 0, 0)

static inline bool failed(long result) { return result < 0 && result > -4096; }

/* Elsewhere an interrupted call cannot be made again, so ptrace has to take the calls itself. */
#if defined(__x86_64__)
#define HAS_LISTENER 1
#else
#define HAS_LISTENER 0
#endif

/* Flags that no program has a use for together. They keep the helpers' own files untraced. */
#define OWN_OPEN (O_CLOEXEC | O_NOCTTY | O_ASYNC | O_DSYNC)

/* No descriptor, and ignored beside an absolute path. It does the same for the calls that only
 * look. */
#define OWN_DIRECTORY (-0x5b0c)

/* Likewise ignored, but seen by the launcher: the JVM reports what it uses of the jar that it
 * opens. */
#define REPORTED_DIRECTORY (-0x5b0d)

static inline int open_file(const char *path, int flags) {
  return (int)KERNEL(SYS_openat, AT_FDCWD, path, flags | (flags & O_CREAT ? O_CLOEXEC : OWN_OPEN),
                     0600);
}

static inline void *map(void *at, size_t size, int flags, int fd, size_t offset) {
  long result = KERNEL(SYS_mmap, at, size, PROT_READ | PROT_WRITE, flags, fd, offset);
  return failed(result) ? NULL : (void *)result;
}

/* Only the pages that are touched count against the memory. */
static inline void *allocate(size_t size) {
  return map(NULL, size, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
}

#define SECOND 1000000000l

static inline uint64_t nanos(struct timespec time) {
  return (uint64_t)(time.tv_sec * SECOND + time.tv_nsec);
}

/* A write within this time of the last may leave the change time as it is. Some file systems count
 * in steps of up to two seconds. */
static inline uint64_t clock_tick(struct timespec changed) {
  return changed.tv_nsec ? 12000000 : 2 * SECOND;
}

static inline int64_t monotonic_nanos(void) {
  struct timespec time = {0};
  KERNEL(SYS_clock_gettime, CLOCK_MONOTONIC, &time);
  return (int64_t)nanos(time);
}

static inline size_t round_up(size_t size, size_t unit) { return (size + unit - 1) / unit * unit; }

static inline _Noreturn void quit(int status) {
  for (;;) KERNEL(SYS_exit_group, status);
}
