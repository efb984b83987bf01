/* Hooks that announce every new process and program, and check out at the end of one. */
#include <spawn.h>
#include <stdarg.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "handover.h"
#include "hooks.h"

EXPORTED void _exit(int status) {
  check_out();
  quit(status);
}

EXPORTED void _Exit(int status) { _exit(status); }

EXPORTED pid_t fork(void) {
  if (!ledger) return NEXT(fork)();
  before_fork();
  pid_t result = NEXT(fork)();
  after_fork(result);
  return result;
}

struct start {
  enum { EXECVE, EXECVPE, FEXECVE, SPAWN, SPAWNP } function;
  const char *file;
  char *const *argv;
  int fd;
  pid_t *pid;
  const posix_spawn_file_actions_t *actions;
  const posix_spawnattr_t *attributes;
};

/* Returns 0 only if a program has started. */
static int call_next(const struct start *start, char *const *envp) {
  switch (start->function) {
    case EXECVE:
      return NEXT(execve)(start->file, start->argv, envp);
    case EXECVPE:
      return NEXT(execvpe)(start->file, start->argv, envp);
    case FEXECVE:
      return NEXT(fexecve)(start->fd, start->argv, envp);
    case SPAWN:
      return NEXT(posix_spawn)(start->pid, start->file, start->actions, start->attributes,
                               start->argv, envp);
    default:
      return NEXT(posix_spawnp)(start->pid, start->file, start->actions, start->attributes,
                                start->argv, envp);
  }
}

static bool is_executable_file(const char *path) {
  struct stat status = {0};
  return KERNEL(SYS_newfstatat, AT_FDCWD, path, &status, 0) == 0 && S_ISREG(status.st_mode) &&
         KERNEL(SYS_faccessat, AT_FDCWD, path, X_OK) == 0;
}

static bool inspect_on_path(const char *name) {
  const char *search_path = value_in_list(environ, "PATH");
  if (!search_path) search_path = "/bin:/usr/bin";
  size_t name_length = length_of(name);
  for (const char *at = search_path;; at++) {
    char candidate[PATH_MAX];
    size_t length = 0;
    while (at[length] && at[length] != ':') length++;
    if (length + name_length + 2 <= sizeof candidate) {
      memcpy(candidate, at, length);
      append(append(candidate + length, length ? "/" : ""), name);
      if (is_executable_file(candidate)) return inspect_program(ledger, candidate, search_path);
    }
    at += length;
    if (!*at) return false;
  }
}

/* Another user cannot open the launcher's descriptors, and the loader would say so. */
static bool can_reach_observer(void) {
  const char *location = value_in_entry(stored_text(ledger, ledger->preload_entry), "LD_PRELOAD");
  return KERNEL(SYS_geteuid) == KERNEL(SYS_getuid) && KERNEL(SYS_getegid) == KERNEL(SYS_getgid) &&
         KERNEL(SYS_faccessat, OWN_DIRECTORY, location, R_OK) == 0;
}

static int start_program(const struct start *start, char *const *envp) {
  if (!ledger) return call_next(start, envp);
  bool searches = (start->function == EXECVPE || start->function == SPAWNP) &&
                  last_name(start->file) == start->file;
  bool observable = searches && inspect_on_path(start->file);

  /* The kernel is about to read these, and afterwards this process may be gone. */
  size_t count = count_of(envp);
  length_of(start->file);
  for (size_t i = 0; start->argv && start->argv[i]; i++) length_of(start->argv[i]);
  for (size_t i = 0; i < count; i++) {
    if (!watched_variable(envp[i])) length_of(envp[i]);
  }
  harvest();

  /* On the stack, because the child of a vfork must not allocate. */
  char *entries[count + 3];
  for (size_t i = 0; i < count; i++) entries[i] = sandbox_unwatched_entry(envp[i]);
  entries[count] = NULL;
  if (!searches && start->function != FEXECVE) {
    observable = inspect_program(ledger, start->file, value_in_list(entries, "PATH"));
  }
  char scratch[observer_scratch_size(ledger, entries)];
  if (observable && can_reach_observer()) add_observer(ledger, entries, scratch);

  /* A process that replaces itself leaves its place in the ledger to the new program. */
  int newcomers = start->function < SPAWN && is_checked_in() ? 0 : 1;
  ledger_expect(ledger, newcomers);
  int result = call_next(start, entries);
  if (result != 0) ledger_expect(ledger, -newcomers);
  return result;
}

EXPORTED int execve(const char *path, char *const argv[], char *const envp[]) {
  return start_program(&(struct start){.function = EXECVE, .file = path, .argv = argv}, envp);
}

EXPORTED int execvpe(const char *file, char *const argv[], char *const envp[]) {
  return start_program(&(struct start){.function = EXECVPE, .file = file, .argv = argv}, envp);
}

EXPORTED int fexecve(int fd, char *const argv[], char *const envp[]) {
  return start_program(&(struct start){.function = FEXECVE, .file = "", .argv = argv, .fd = fd},
                       envp);
}

EXPORTED int execv(const char *path, char *const argv[]) { return execve(path, argv, environ); }

EXPORTED int execvp(const char *file, char *const argv[]) { return execvpe(file, argv, environ); }

#define EXEC_LIST_HOOK(name, function, environment)                     \
  EXPORTED int name(const char *file, const char *first, ...) {         \
    va_list rest;                                                       \
    size_t count = 1;                                                   \
    va_start(rest, first);                                              \
    while (va_arg(rest, char *)) count++;                               \
    va_end(rest);                                                       \
    char *argv[count + 1];                                              \
    argv[0] = (char *)first;                                            \
    va_start(rest, first);                                              \
    for (size_t i = 1; i <= count; i++) argv[i] = va_arg(rest, char *); \
    char *const *envp = environment;                                    \
    va_end(rest);                                                       \
    return function(file, argv, envp);                                  \
  }

EXEC_LIST_HOOK(execl, execve, environ)
EXEC_LIST_HOOK(execlp, execvpe, environ)
EXEC_LIST_HOOK(execle, execve, va_arg(rest, char *const *))

EXPORTED int posix_spawn(pid_t *pid, const char *path, const posix_spawn_file_actions_t *actions,
                         const posix_spawnattr_t *attributes, char *const argv[],
                         char *const envp[]) {
  return start_program(&(struct start){SPAWN, path, argv, -1, pid, actions, attributes}, envp);
}

EXPORTED int posix_spawnp(pid_t *pid, const char *file, const posix_spawn_file_actions_t *actions,
                          const posix_spawnattr_t *attributes, char *const argv[],
                          char *const envp[]) {
  return start_program(&(struct start){SPAWNP, file, argv, -1, pid, actions, attributes}, envp);
}
