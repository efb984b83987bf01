/* Hooks for what the page map cannot show: names that are not set, /proc, and unloaded libraries.
 */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "askers.h"
#include "hooks.h"
#include "repeats.h"
#include "reported_opens.h"

/* Allocators call these two while dlsym allocates, so they cannot ask for the next definition. */
EXPORTED char *getenv(const char *name) {
  char *value = *name ? value_in_list(environ, name) : NULL;
  if (ledger) count_lookup(ledger, name, value);
  return value;
}

/* The observer is never loaded into a privileged program. */
EXPORTED char *secure_getenv(const char *name) { return getenv(name); }

/* The tripwire catches any read of /proc/PID/environ that gets to its end; this catches the rest.
 */
static __attribute__((noipa)) void opening(const char *path) {
  if (ledger && path && same_text(last_name(path), "environ")) sandbox_count_as_read(NULL);
}

#define MODE_AFTER(flags)                                                 \
  ({                                                                      \
    va_list rest;                                                         \
    va_start(rest, flags);                                                \
    bool creates = (flags & O_CREAT) || (flags & O_TMPFILE) == O_TMPFILE; \
    mode_t mode = creates ? va_arg(rest, mode_t) : 0;                     \
    va_end(rest);                                                         \
    mode;                                                                 \
  })

#define OPEN_HOOK(type, name, parameters, arguments) \
  EXPORTED type name parameters {                    \
    opening(path);                                   \
    return NEXT(name) arguments;                     \
  }

static int open_at(int at, const char *path, int flags, mode_t mode) {
  opening(path);
  if (take_reported_open() && *path == '/') {
    at = REPORTED_DIRECTORY;
  } else if (only_reads((unsigned)flags)) {
    at = directory_for(at, path, SEES_CONTENT, !(flags & O_NOFOLLOW));
  }
  return NEXT(openat)(at, path, flags, mode);
}

// clang-format off
EXPORTED int open(const char *path, int flags, ...) { return open_at(AT_FDCWD, path, flags, MODE_AFTER(flags)); }
EXPORTED int open64(const char *path, int flags, ...) { return open_at(AT_FDCWD, path, flags, MODE_AFTER(flags)); }
EXPORTED int openat(int at, const char *path, int flags, ...) { return open_at(at, path, flags, MODE_AFTER(flags)); }
EXPORTED int openat64(int at, const char *path, int flags, ...) { return open_at(at, path, flags, MODE_AFTER(flags)); }
OPEN_HOOK(int, __open_2, (const char *path, int flags), (path, flags))
OPEN_HOOK(int, __open64_2, (const char *path, int flags), (path, flags))
OPEN_HOOK(int, __openat_2, (int at, const char *path, int flags), (at, path, flags))
OPEN_HOOK(int, __openat64_2, (int at, const char *path, int flags), (at, path, flags))
OPEN_HOOK(FILE *, fopen, (const char *path, const char *mode), (path, mode))
OPEN_HOOK(FILE *, fopen64, (const char *path, const char *mode), (path, mode))
OPEN_HOOK(FILE *, freopen, (const char *path, const char *mode, FILE *old), (path, mode, old))
OPEN_HOOK(FILE *, freopen64, (const char *path, const char *mode, FILE *old), (path, mode, old))
// clang-format on

EXPORTED long syscall(long number, ...) {
  long a[6];
  va_list rest;
  va_start(rest, number);
  for (int i = 0; i < 6; i++) a[i] = va_arg(rest, long);
  va_end(rest);
  long result = kernel_call(number, a[0], a[1], a[2], a[3], a[4], a[5]);
  if (failed(result)) {
    errno = (int)-result;
    return -1;
  }
  if (number == SYS_openat) opening((const char *)a[1]);
#ifdef SYS_open
  if (number == SYS_open) opening((const char *)a[0]);
#endif
  return result;
}

EXPORTED int dlclose(void *library) {
  if (ledger) note_libraries();
  return NEXT(dlclose)(library);
}

/* AddressSanitizer refuses to start behind a preloaded library unless told otherwise. */
EXPORTED const char *__asan_default_options(void) { return "verify_asan_link_order=0"; }
