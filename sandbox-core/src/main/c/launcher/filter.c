#include "filter.h"

static struct sock_filter program[BPF_MAXINSNS];
static size_t size;

void emit(uint16_t code, uint32_t value, uint8_t skip_if_true, uint8_t skip_if_false) {
  if (size < BPF_MAXINSNS)
    program[size] = (struct sock_filter){code, skip_if_true, skip_if_false, value};
  size++;
}

static void load(size_t offset) { emit(BPF_LD | BPF_W | BPF_ABS, (uint32_t)offset, 0, 0); }

void load_argument(size_t index) {
  load(offsetof(struct seccomp_data, args) + index * sizeof(uint64_t));
}

void answer(uint32_t action) { emit(BPF_RET | BPF_K, action, 0, 0); }

void answer_if(uint32_t value, uint32_t action) {
  emit(BPF_JMP | BPF_JEQ | BPF_K, value, 0, 1);
  answer(action);
}

void answer_between(uint32_t first, uint32_t last, uint32_t action) {
  emit(BPF_JMP | BPF_JGE | BPF_K, first, 0, 2);
  emit(BPF_JMP | BPF_JGT | BPF_K, last, 1, 0);
  answer(action);
}

void answer_by_argument(uint32_t call, size_t index, uint32_t one, uint32_t other,
                        uint32_t if_either, uint32_t otherwise) {
  emit(BPF_JMP | BPF_JEQ | BPF_K, call, 0, 6);
  load_argument(index);
  answer_if(one, if_either);
  answer_if(other, if_either);
  answer(otherwise);
}

void begin_filter(uint32_t foreign) {
  size = 0;
  load(offsetof(struct seccomp_data, arch));
  emit(BPF_JMP | BPF_JEQ | BPF_K, OWN_ARCHITECTURE, 1, 0);
  answer(foreign);
  load(offsetof(struct seccomp_data, nr));
}

long install_filter(unsigned long flags) {
  answer(SECCOMP_RET_ALLOW);
  if (size > BPF_MAXINSNS) return -E2BIG;
  struct sock_fprog filter = {(unsigned short)size, program};
  return KERNEL(SYS_seccomp, SECCOMP_SET_MODE_FILTER, flags, &filter);
}
