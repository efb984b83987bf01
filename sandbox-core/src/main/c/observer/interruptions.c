#include "interruptions.h"

#include <linux/futex.h>
#include <poll.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <ucontext.h>

#include "watch.h"

static volatile sighandler_t handlers[NSIG];

sighandler_t guarded_handler(int signal) {
  return signal > 0 && signal < NSIG ? handlers[signal] : NULL;
}

#if defined(__x86_64__)

enum { OPENAT2 = 437, FUTEX_WAITV = 449, FUTEX2_WAIT = 455 };

/* A terminal that is ready still fails the calls of a job in the background. */
static bool must_wait(long fd, short event) {
  struct pollfd wanted = {(int)fd, event, 0};
  return !(KERNEL(SYS_fcntl, fd, F_GETFL) & O_NONBLOCK) &&
         (KERNEL(SYS_poll, &wanted, 1, 0) <= 0 || KERNEL(SYS_ioctl, fd, TIOCGPGRP, &(int){0}) == 0);
}

/* Such a socket looks ready until it has a peer, however full that is. */
static bool is_blocking_and_local(long fd) {
  int domain = 0;
  KERNEL(SYS_getsockopt, fd, SOL_SOCKET, SO_DOMAIN, &domain, &(socklen_t){sizeof domain});
  return domain == AF_UNIX && !(KERNEL(SYS_fcntl, fd, F_GETFL) & O_NONBLOCK);
}

static bool waits_for_terminal(unsigned request) {
  return request == TCSETSW || request == TCSETSF || request == TCSBRK;
}

static bool is_pipe(long directory, long path) {
  struct stat status = {0};
  KERNEL(SYS_newfstatat, directory, path, &status, 0);
  return S_ISFIFO(status.st_mode);
}

/* The call may not have begun yet. To fail one that would block is right all the same. */
static bool would_block(const greg_t *registers) {
  long first = registers[REG_RDI], second = registers[REG_RSI], third = registers[REG_RDX];
  switch (registers[REG_RAX]) {
    case SYS_read:
    case SYS_readv:
    case SYS_preadv2:
    case SYS_recvfrom:
    case SYS_recvmsg:
    case SYS_recvmmsg:
    case SYS_accept:
    case SYS_accept4:
    case SYS_mq_timedreceive:
      return must_wait(first, POLLIN);
    case SYS_connect:
      return is_blocking_and_local(first) || must_wait(first, POLLOUT);
    case SYS_sendto:
      return (registers[REG_R8] && is_blocking_and_local(first)) || must_wait(first, POLLOUT);
    case SYS_write:
    case SYS_writev:
    case SYS_pwritev2:
    case SYS_sendmsg:
    case SYS_sendmmsg:
    case SYS_sendfile:
    case SYS_vmsplice:
    case SYS_mq_timedsend:
      return must_wait(first, POLLOUT);
    case SYS_splice:
      return must_wait(first, POLLIN) || must_wait(third, POLLOUT);
    case SYS_tee:
      return must_wait(first, POLLIN) || must_wait(second, POLLOUT);
    case SYS_open:
    case SYS_creat:
      return is_pipe(AT_FDCWD, first);
    case SYS_openat:
    case OPENAT2:
      return is_pipe(first, second);
    case SYS_wait4:
      return !(third & WNOHANG);
    case SYS_waitid:
      return !(registers[REG_R10] & WNOHANG);
    case SYS_futex:
      return (second & FUTEX_CMD_MASK) == FUTEX_WAIT ||
             (second & FUTEX_CMD_MASK) == FUTEX_WAIT_BITSET;
    case FUTEX_WAITV:
    case FUTEX2_WAIT:
      return true;
    case SYS_flock:
      return !(second & (LOCK_NB | LOCK_UN));
    case SYS_fcntl:
      return (int)second == F_SETLKW || (int)second == F_OFD_SETLKW;
    case SYS_ioctl:
      return waits_for_terminal((unsigned)second);
    default:
      return false;
  }
}

static bool is_at_call(const unsigned char *code) { return code[0] == 0x0f && code[1] == 0x05; }

static void guard(int signal, siginfo_t *details, void *context) {
  greg_t *registers = ((ucontext_t *)context)->uc_mcontext.gregs;
  if (is_at_call((void *)registers[REG_RIP]) && would_block(registers)) {
    registers[REG_RIP] += 2;
    registers[REG_RAX] = -EINTR;
  }
  /* The kernel passes all three to any handler. */
  ((void (*)(int, siginfo_t *, void *))(void *)handlers[signal])(signal, details, context);
}

bool is_guard(sighandler_t handler) { return (void *)handler == (void *)guard; }

/* These come from an instruction, and never while a call waits. */
static bool is_fault(int signal) {
  return signal == SIGSEGV || signal == SIGBUS || signal == SIGILL || signal == SIGFPE ||
         signal == SIGTRAP || signal == SIGSYS;
}

/* The child of a vfork would change the table of its parent. */
bool guard_handler(int signal, struct sigaction *action) {
  if (!ledger || !ledger->has_listener || action->sa_flags & SA_RESTART || signal <= 0 ||
      signal >= NSIG || is_fault(signal) || action->sa_handler == SIG_DFL ||
      action->sa_handler == SIG_IGN || is_guard(action->sa_handler) || !is_checked_in())
    return false;
  handlers[signal] = action->sa_handler;
  action->sa_sigaction = guard;
  action->sa_flags |= SA_RESTART;
  return true;
}

#else

/* There is no listener here. */
bool is_guard(sighandler_t handler) {
  (void)handler;
  return false;
}

bool guard_handler(int signal, struct sigaction *action) {
  (void)signal, (void)action;
  return false;
}

#endif
