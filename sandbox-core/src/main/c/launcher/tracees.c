#include "tracees.h"

#include <elf.h>
#include <sys/ptrace.h>
#include <sys/uio.h>
#include <sys/user.h>

#include "actor.h"
#include "call_table.h"

enum { RESTART_UNLESS_HANDLED_PLAINLY = 512, RESTART_UNLESS_HANDLED = 514 };
enum { SLOTS = 4096, LONG_MODE = 0x33 };

static struct tracee {
  long thread;
  struct seccomp_data last_call;
  bool can_block, gets_observer;
} tracees[SLOTS];

static bool write_was_cut;

bool was_write_cut(void) { return write_was_cut; }

bool seize(long thread) {
  long options = PTRACE_O_TRACEFORK | PTRACE_O_TRACEVFORK | PTRACE_O_TRACECLONE |
                 PTRACE_O_TRACESECCOMP | PTRACE_O_EXITKILL |
                 (HAS_LISTENER ? PTRACE_O_TRACEEXEC : 0);
  return KERNEL(SYS_ptrace, PTRACE_SEIZE, thread, 0, options) == 0;
}

void note_call(long thread, const struct seccomp_data *call, bool can_block) {
  struct tracee *tracee = &tracees[thread % SLOTS];
  *tracee =
      (struct tracee){thread, *call, can_block, tracee->thread == thread && tracee->gets_observer};
}

void prepare_for_program(long thread, bool gets_observer) {
  tracees[thread % SLOTS] = (struct tracee){.thread = thread, .gets_observer = gets_observer};
  if (HAS_LISTENER && !gets_observer) seize(thread);
}

bool has_got_observer(long thread) {
  /* A thread that starts a program takes the id of its process. */
  unsigned long former = 0;
  KERNEL(SYS_ptrace, PTRACE_GETEVENTMSG, thread, 0, &former);
  return tracees[former % SLOTS].thread == (long)former && tracees[former % SLOTS].gets_observer;
}

static bool transfer(long request, long thread, struct user_regs_struct *registers) {
  struct iovec all = {registers, sizeof *registers};
  return KERNEL(SYS_ptrace, request, thread, NT_PRSTATUS, &all) == 0 &&
         all.iov_len == sizeof *registers;
}

static void note_if_cut(long thread, int signal, long call, long result, long wanted) {
  if ((call == SYS_write || call == SYS_sendto) && result > 0 && result < wanted &&
      is_ignored_by(thread, signal))
    write_was_cut = true;
}

#if defined(__x86_64__)

/* A call that still waited for the listener is made again, and so is one that only ptrace let a
 * signal fail. */
void undo_interruption(long thread, int signal) {
  struct user_regs_struct now = {0};
  if (!transfer(PTRACE_GETREGSET, thread, &now) || (long)now.orig_rax < 0) return;
  long call = (long)now.orig_rax, result = (long)now.rax;
  note_if_cut(thread, signal, call, result, (long)now.rdx);
  const struct tracee *tracee = &tracees[thread % SLOTS];
  const __u64 *last = tracee->last_call.args;
  bool blocks = tracee->thread == thread && tracee->can_block && tracee->last_call.nr == call &&
                last[0] == now.rdi && last[1] == now.rsi && last[2] == now.rdx;
  bool waited = now.cs == LONG_MODE && !blocks && (find_call(call) || is_newer_than_table(call)) &&
                (call != SYS_sendto || (uint32_t)now.r9);
  long restart = result == -RESTART_UNLESS_HANDLED_PLAINLY && waited ? RESTART_ALWAYS
                 : result == -EINTR && call != SYS_close             ? RESTART_UNLESS_HANDLED
                                                                     : 0;
  if (restart) {
    KERNEL(SYS_ptrace, PTRACE_POKEUSER, thread, offsetof(struct user_regs_struct, rax), -restart);
  }
}

#else

enum { CALL_INSTRUCTION = 0xd4000001 };

/* The result has taken the place of the first argument, so only a call that was trapped can be made
 * again. */
void undo_interruption(long thread, int signal) {
  struct user_regs_struct now = {0};
  unsigned long code = 0;
  if (!transfer(PTRACE_GETREGSET, thread, &now) ||
      KERNEL(SYS_ptrace, PTRACE_PEEKTEXT, thread, now.pc - 4, &code) < 0 ||
      (uint32_t)code != CALL_INSTRUCTION)
    return;
  long call = (long)now.regs[8], result = (long)now.regs[0];
  note_if_cut(thread, signal, call, result, (long)now.regs[2]);
  const struct tracee *tracee = &tracees[thread % SLOTS];
  if (result == -EINTR && tracee->thread == thread && tracee->can_block &&
      tracee->last_call.nr == call && is_ignored_by(thread, signal)) {
    now.regs[0] = tracee->last_call.args[0];
    now.pc -= 4;
    transfer(PTRACE_SETREGSET, thread, &now);
  }
}

#endif
