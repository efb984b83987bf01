/* The C library's system and popen start the shell past the hooks, so they are rebuilt on them. */
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "hooks.h"

#define MAX_PIPE_FD 1024

/* The shell behind each descriptor that popen returned, and the pipe's inode. */
static struct {
  pid_t pid;
  unsigned long inode;
} shells[MAX_PIPE_FD];

static int spawn_shell(pid_t *pid, const char *command, const posix_spawn_file_actions_t *actions,
                       const posix_spawnattr_t *attributes) {
  char *argv[] = {"sh", "-c", (char *)command, NULL};
  return posix_spawn(pid, "/bin/sh", actions, attributes, argv, environ);
}

static int wait_for(pid_t pid) {
  int status = 0;
  while (waitpid(pid, &status, 0) < 0) {
    if (errno != EINTR) return -1;
  }
  return status;
}

/* Concurrent calls ignore the terminal's signals together, and the last one restores them. */
static struct sigaction old_interrupt, old_quit;
static int running_shells;
static bool signals_locked;

static void count_running_shell(int change) {
  while (__atomic_test_and_set(&signals_locked, __ATOMIC_ACQUIRE)) KERNEL(SYS_sched_yield);
  if (running_shells == 0) {
    struct sigaction ignore = {.sa_handler = SIG_IGN};
    sigaction(SIGINT, &ignore, &old_interrupt);
    sigaction(SIGQUIT, &ignore, &old_quit);
  }
  running_shells += change;
  if (running_shells == 0) {
    sigaction(SIGINT, &old_interrupt, NULL);
    sigaction(SIGQUIT, &old_quit, NULL);
  }
  __atomic_clear(&signals_locked, __ATOMIC_RELEASE);
}

EXPORTED int system(const char *command) {
  if (!ledger) return NEXT(system)(command);
  if (!command) return system("exit 0") == 0;
  count_running_shell(1);
  sigset_t child_signal, old_mask, defaults;
  sigemptyset(&child_signal);
  sigaddset(&child_signal, SIGCHLD);
  sigprocmask(SIG_BLOCK, &child_signal, &old_mask);
  sigemptyset(&defaults);
  if (old_interrupt.sa_handler != SIG_IGN) sigaddset(&defaults, SIGINT);
  if (old_quit.sa_handler != SIG_IGN) sigaddset(&defaults, SIGQUIT);

  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setsigmask(&attributes, &old_mask);
  posix_spawnattr_setsigdefault(&attributes, &defaults);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETSIGMASK);
  pid_t pid = 0;
  int error = spawn_shell(&pid, command, NULL, &attributes);
  posix_spawnattr_destroy(&attributes);
  int status = error ? 127 << 8 : wait_for(pid);

  count_running_shell(-1);
  sigprocmask(SIG_SETMASK, &old_mask, NULL);
  if (error) errno = error;
  return status;
}

static unsigned long inode_of(int fd) {
  struct stat status = {0};
  KERNEL(SYS_fstat, fd, &status);
  return status.st_ino;
}

/* A stream may have been closed with fclose, and its descriptor reused. */
static bool is_shell_pipe(int fd) {
  return fd >= 0 && fd < MAX_PIPE_FD && shells[fd].pid && shells[fd].inode == inode_of(fd);
}

EXPORTED FILE *popen(const char *command, const char *mode) {
  int ends[2] = {-1, -1};
  bool reading = mode[0] == 'r',
       plain = (reading || mode[0] == 'w') && (!mode[1] || same_text(mode + 1, "e"));
  if (!ledger || !plain || KERNEL(SYS_pipe2, ends, O_CLOEXEC) < 0)
    return NEXT(popen)(command, mode);
  int ours = ends[reading ? 0 : 1], theirs = ends[reading ? 1 : 0];
  pid_t pid = 0;
  int error = EMFILE;
  if (ours < MAX_PIPE_FD && ours > 2 && theirs > 2) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    for (int fd = 0; fd < MAX_PIPE_FD; fd++) {
      if (is_shell_pipe(fd)) posix_spawn_file_actions_addclose(&actions, fd);
    }
    posix_spawn_file_actions_adddup2(&actions, theirs, reading ? 1 : 0);
    error = spawn_shell(&pid, command, &actions, NULL);
    posix_spawn_file_actions_destroy(&actions);
  }
  KERNEL(SYS_close, theirs);
  if (error) {
    /* The C library's own version serves the odd cases, unobserved. */
    KERNEL(SYS_close, ours);
    ledger->gap = GAP_UNSEEN_FORK;
    return NEXT(popen)(command, mode);
  }
  if (!mode[1]) KERNEL(SYS_fcntl, ours, F_SETFD, 0);
  shells[ours].pid = pid;
  shells[ours].inode = inode_of(ours);
  return fdopen(ours, reading ? "r" : "w");
}

EXPORTED int pclose(FILE *stream) {
  int fd = fileno(stream);
  if (!is_shell_pipe(fd)) return NEXT(pclose)(stream);
  pid_t pid = shells[fd].pid;
  shells[fd].pid = 0;
  fclose(stream);
  return wait_for(pid);
}
