/* Hooks for the calls that only look at a file. */
#include "repeats.h"

#include <sys/stat.h>
#include <unistd.h>

#include "hooks.h"

/* The kernel reads the path first, and so tells of one that is relative or cannot be read. */
int directory_for(int directory, const char *path, enum sight sight, bool follows) {
  if (!ledger || !ledger->seen.epoch || !path) return directory;
  struct stat now = {0};
  long result =
      KERNEL(SYS_newfstatat, OWN_DIRECTORY, path, &now, follows ? 0 : AT_SYMLINK_NOFOLLOW);
  if (result < 0 && result != -ENOENT) return directory;

  uint64_t identity =
      result < 0 ? NO_FILE : identity_of(now.st_ino, nanos(now.st_ctim), S_ISDIR(now.st_mode));
  return has_seen(&ledger->seen, seen_entry(&ledger->seen, path, sight, follows, identity))
             ? OWN_DIRECTORY
             : directory;
}

static long with_errno(long result) {
  if (failed(result)) errno = (int)-result;
  return failed(result) ? -1 : result;
}

/* glibc's fstat names an empty path, which the filter cannot tell from any other. */
static int status_of_open(int fd, void *status) {
  return (int)with_errno(KERNEL(SYS_fstat, fd, status));
}

static __attribute__((noipa)) int status_at(int directory, const char *path, void *status,
                                            int flags) {
  if (flags == AT_EMPTY_PATH && directory >= 0 && path && !*path)
    return status_of_open(directory, status);
  directory = directory_for(directory, path, SEES_STATUS, !(flags & AT_SYMLINK_NOFOLLOW));
  return (int)with_errno(KERNEL(SYS_newfstatat, directory, path, status, flags));
}

/* The names with an x are those that programs for glibc before 2.33 call. */
#define STATUS_HOOKS(bits)                                                                     \
  EXPORTED int stat##bits(const char *path, struct stat##bits *status) {                       \
    return status_at(AT_FDCWD, path, status, 0);                                               \
  }                                                                                            \
  EXPORTED int lstat##bits(const char *path, struct stat##bits *status) {                      \
    return status_at(AT_FDCWD, path, status, AT_SYMLINK_NOFOLLOW);                             \
  }                                                                                            \
  EXPORTED int fstatat##bits(int at, const char *path, struct stat##bits *status, int flags) { \
    return status_at(at, path, status, flags);                                                 \
  }                                                                                            \
  EXPORTED int fstat##bits(int fd, struct stat##bits *status) {                                \
    return status_of_open(fd, status);                                                         \
  }                                                                                            \
  EXPORTED int __xstat##bits(int version, const char *path, struct stat##bits *status) {       \
    return (void)version, status_at(AT_FDCWD, path, status, 0);                                \
  }                                                                                            \
  EXPORTED int __lxstat##bits(int version, const char *path, struct stat##bits *status) {      \
    return (void)version, status_at(AT_FDCWD, path, status, AT_SYMLINK_NOFOLLOW);              \
  }

STATUS_HOOKS()
STATUS_HOOKS(64)

EXPORTED int access(const char *path, int mode) {
  return (int)with_errno(
      KERNEL(SYS_faccessat, directory_for(AT_FDCWD, path, SEES_PRESENCE, true), path, mode));
}

EXPORTED ssize_t readlink(const char *path, char *target, size_t size) {
  return with_errno(KERNEL(SYS_readlinkat, directory_for(AT_FDCWD, path, SEES_PRESENCE, false),
                           path, target, size));
}
