/* Prints what the tracer's filter answers to each call, by running its program here. */
#include <stdio.h>

#include "kernel.h"

static long evaluate_all(const void *program);

#undef KERNEL
#define KERNEL(call, mode, flags, program) ((void)(flags), evaluate_all(program))

#include "call_table.c"
#include "filter.c"

static uint32_t evaluate(const struct sock_filter *at, const struct seccomp_data *call) {
  for (uint32_t value = 0;; at++) {
    uint16_t test = BPF_OP(at->code);
    if (BPF_CLASS(at->code) == BPF_RET) return at->k;
    if (BPF_CLASS(at->code) == BPF_LD) value = ((const uint32_t *)call)[at->k / 4];
    if (BPF_CLASS(at->code) == BPF_ALU) value &= at->k;
    if (BPF_CLASS(at->code) == BPF_JMP) {
      at += (test == BPF_JEQ   ? value == at->k
             : test == BPF_JGE ? value >= at->k
                               : value > at->k)
                ? at->jt
                : at->jf;
    }
  }
}

/* A call counts as trapped if it is for one of these arguments. */
static long evaluate_all(const void *program) {
  for (int number = 0; number < 1024; number++) {
    uint32_t least = SECCOMP_RET_ALLOW;
    for (__u64 argument = 0; argument <= CLONE_NEWUSER; argument += CLONE_NEWUSER) {
      struct seccomp_data call = {number, OWN_ARCHITECTURE, 0, {argument, 0, 0, 0, 0, argument}};
      uint32_t action = evaluate(((const struct sock_fprog *)program)->filter, &call);
      if (action < least) least = action;
    }
    printf("%d %s\n", number,
           least == SECCOMP_RET_ALLOW    ? "Harmless"
           : least != SECCOMP_RET_TRACE  ? "Refused"
           : find_call(number)           ? "Trapped"
           : is_newer_than_table(number) ? "Newer"
                                         : "Unexplained");
  }
  return 0;
}

int main(void) {
  begin_filter(SECCOMP_RET_TRACE);
  trap_calls(SECCOMP_RET_TRACE, true);
  install_filter(0);
  for (int i = 0; i < BPF_MAXINSNS; i++) answer(SECCOMP_RET_ALLOW);
  printf("overflow %s\n", install_filter(0) == -E2BIG ? "fails" : "passes");
}
