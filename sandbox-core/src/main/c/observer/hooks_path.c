/*
 * realpath asks about each name of a path, and each question would wait for the launcher. Compilers
 * call it for every header, so a path without links is shown to the launcher only once.
 */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "hooks.h"
#include "repeats.h"

/* The oldest version of glibc's realpath, which dlsym may return, does not allocate. */
#pragma weak canonicalize_file_name

extern char *__realpath_chk(const char *path, char *resolved, size_t size);

/* Absolute, and without an empty name or one of dots alone. */
static bool is_plain(const char *path) {
  const char *at = path;
  for (; *at; at++) {
    if (*at != '/') continue;
    const char *end = at + 1 + (at[1] == '.') + (at[1] == '.' && at[2] == '.');
    if (!*end || *end == '/') return false;
  }
  return *path == '/' && at - path < PATH_MAX;
}

/* Copies the path up to its first missing name. Returns 0, ENOENT, or -1 for anything unusual. */
static int walk_without_links(const char *path, char *walked) {
  if (directory_for(AT_FDCWD, path, SEES_PRESENCE, true) == AT_FDCWD)
    KERNEL(SYS_faccessat, AT_FDCWD, path, F_OK);
  for (size_t end = 0; path[end];) {
    do {
      walked[end] = path[end];
    } while (path[++end] && path[end] != '/');
    walked[end] = 0;
    char target = 0;
    long result = KERNEL(SYS_readlinkat, OWN_DIRECTORY, walked, &target, 1);
    if (result != -EINVAL) return result == -ENOENT ? ENOENT : -1;
  }
  return 0;
}

EXPORTED char *realpath(const char *path, char *resolved) {
  char walked[PATH_MAX];
  int error = ledger && path && is_plain(path) ? walk_without_links(path, walked) : -1;
  if (error < 0)
    return resolved || !canonicalize_file_name ? NEXT(realpath)(path, resolved)
                                               : canonicalize_file_name(path);
  if (resolved) append(resolved, walked);
  if (error) errno = error;
  return error ? NULL : resolved ? resolved : strdup(walked);
}

EXPORTED char *__realpath_chk(const char *path, char *resolved, size_t size) {
  return size < PATH_MAX ? NEXT(__realpath_chk)(path, resolved, size) : realpath(path, resolved);
}
