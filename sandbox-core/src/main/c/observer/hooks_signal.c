/*
 * A process that dies of SIGPIPE or SIGTERM checks out first. To the program, the handler for that
 * looks like the default action. Actions are not remembered, as the child of a vfork sets them too.
 */
#include <pthread.h>
#include <signal.h>

#include "hooks.h"
#include "interruptions.h"

enum { HAS_RESTORER = 0x04000000, THREADS_FIELD = 20 };

struct kernel_action {
  void (*handler)(int);
  unsigned long flags;
  void (*restorer)(int);
  uint64_t mask;
};

static bool has_threads;

static void check_out_and_die(int signal) {
  KERNEL(SYS_rt_sigprocmask, SIG_BLOCK, &(uint64_t){~0ull}, NULL, sizeof(uint64_t));
  unsigned long stat[STAT_FIELDS] = {0};
  /* Another thread could still be reading. */
  if (read_process_stat("/proc/self/stat", stat) && stat[THREADS_FIELD] == 1) check_out();
  uint64_t only = 1ull << (signal - 1);
  KERNEL(SYS_rt_sigaction, signal, &(struct kernel_action){.handler = SIG_DFL}, NULL, sizeof only);
  KERNEL(SYS_rt_sigprocmask, SIG_UNBLOCK, &only, NULL, sizeof only);
  KERNEL(SYS_tkill, KERNEL(SYS_gettid), signal);
}

static void replace_fatal_handlers(sighandler_t from, sighandler_t to) {
  static const int signals[] = {SIGPIPE, SIGTERM};
  for (size_t i = 0; i < sizeof signals / sizeof *signals; i++) {
    struct kernel_action old = {0};
    /* Our handler never returns, but the kernel wants to know where to. */
    struct kernel_action next = {to, to == SIG_DFL ? 0 : HAS_RESTORER, quit, 0};
    KERNEL(SYS_rt_sigaction, signals[i], NULL, &old, sizeof old.mask);
    if (old.handler == from) KERNEL(SYS_rt_sigaction, signals[i], &next, NULL, sizeof old.mask);
  }
}

void catch_fatal_signals(void) {
  if (KERNEL(SYS_getpid) != 1) replace_fatal_handlers(SIG_DFL, check_out_and_die);
}

/* The default action stops every thread at once, where a handler would let the others run on. */
EXPORTED int pthread_create(pthread_t *thread, const pthread_attr_t *attributes,
                            void *(*start)(void *), void *argument) {
  if (!__atomic_exchange_n(&has_threads, true, __ATOMIC_SEQ_CST)) {
    replace_fatal_handlers(check_out_and_die, SIG_DFL);
  }
  return NEXT(pthread_create)(thread, attributes, start, argument);
}

/* A namespace's first process survives its default actions, so there the handler would return. */
static sighandler_t installed(int signal, sighandler_t handler) {
  bool is_fatal = handler == SIG_DFL && (signal == SIGPIPE || signal == SIGTERM);
  return ledger && is_fatal && !has_threads && KERNEL(SYS_getpid) != 1 ? check_out_and_die
                                                                       : handler;
}

EXPORTED int sigaction(int signal, const struct sigaction *action, struct sigaction *old) {
  sighandler_t earlier = guarded_handler(signal);
  struct sigaction ours;
  if (action) {
    ours = *action;
    if (!guard_handler(signal, &ours)) ours.sa_handler = installed(signal, ours.sa_handler);
  }
  int result = NEXT(sigaction)(signal, action ? &ours : NULL, old);
  if (result == 0 && old && old->sa_handler == check_out_and_die) {
    old->sa_handler = SIG_DFL;
    if ((void *)old->sa_restorer == (void *)quit) old->sa_flags = 0;
  } else if (result == 0 && old && is_guard(old->sa_handler)) {
    old->sa_handler = earlier;
    old->sa_flags &= ~SA_RESTART;
  }
  return result;
}

/* For the C library's own ways of setting an action, which go past the hook above. */
static sighandler_t after_setting(int signal, sighandler_t handler, sighandler_t old) {
  sighandler_t earlier = guarded_handler(signal);
  struct sigaction now;
  if (old != SIG_ERR && handler != SIG_DFL && handler != SIG_IGN &&
      NEXT(sigaction)(signal, NULL, &now) == 0 && now.sa_handler == handler &&
      guard_handler(signal, &now)) {
    NEXT(sigaction)(signal, &now, NULL);
  }
  return old == check_out_and_die ? SIG_DFL : is_guard(old) ? earlier : old;
}

#define SIGNAL_HOOK(name)                                                                  \
  EXPORTED sighandler_t name(int number, sighandler_t handler) {                           \
    return after_setting(number, handler, NEXT(name)(number, installed(number, handler))); \
  }

#pragma GCC diagnostic ignored "-Wdeprecated-declarations"
SIGNAL_HOOK(signal)
SIGNAL_HOOK(sysv_signal)
SIGNAL_HOOK(__sysv_signal)
SIGNAL_HOOK(sigset)

EXPORTED int siginterrupt(int signal, int interrupts) {
  struct sigaction action;
  if (sigaction(signal, NULL, &action) < 0 || NEXT(siginterrupt)(signal, interrupts) < 0) return -1;
  action.sa_flags = interrupts ? action.sa_flags & ~SA_RESTART : action.sa_flags | SA_RESTART;
  return sigaction(signal, &action, NULL);
}
