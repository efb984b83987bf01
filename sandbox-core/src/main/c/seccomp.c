#include <linux/audit.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/socket.h>

#include "restrict.h"

#if defined(__x86_64__)
#define OWN_ARCHITECTURE AUDIT_ARCH_X86_64
#else
#define OWN_ARCHITECTURE AUDIT_ARCH_AARCH64
#endif

enum { IO_URING_SETUP = 425, FIRST_XATTRAT = 463, LAST_XATTRAT = 466, X32_CALLS = 0x40000000 };

#define FAIL_WITH(error) (SECCOMP_RET_ERRNO | (error))
#define PRETEND_SUCCESS FAIL_WITH(0)

static struct sock_filter program[128];
static unsigned short size;

static void emit(uint16_t code, uint32_t value, uint8_t skip_if_true, uint8_t skip_if_false) {
  program[size++] = (struct sock_filter){code, skip_if_true, skip_if_false, value};
}

static void load(size_t offset) { emit(BPF_LD | BPF_W | BPF_ABS, (uint32_t)offset, 0, 0); }

static void answer(uint32_t action) { emit(BPF_RET | BPF_K, action, 0, 0); }

static void answer_if(uint32_t value, uint32_t action) {
  emit(BPF_JMP | BPF_JEQ | BPF_K, value, 0, 1);
  answer(action);
}

static void answer_between(uint32_t first, uint32_t last, uint32_t action) {
  emit(BPF_JMP | BPF_JGE | BPF_K, first, 0, 2);
  emit(BPF_JMP | BPF_JGT | BPF_K, last, 1, 0);
  answer(action);
}

static void answer_by_argument(uint32_t call, size_t index, uint32_t one, uint32_t other,
                               uint32_t if_either, uint32_t otherwise) {
  emit(BPF_JMP | BPF_JEQ | BPF_K, call, 0, 6);
  load(offsetof(struct seccomp_data, args) + index * sizeof(uint64_t));
  answer_if(one, if_either);
  answer_if(other, if_either);
  answer(otherwise);
}

long filter_system_calls(const struct request *request) {
  /* 32-bit calls have other numbers. They are refused only where they would open the network. */
  uint32_t foreign = request->close_network ? FAIL_WITH(ENOSYS) : SECCOMP_RET_ALLOW;
  load(offsetof(struct seccomp_data, arch));
  emit(BPF_JMP | BPF_JEQ | BPF_K, OWN_ARCHITECTURE, 1, 0);
  answer(foreign);
  load(offsetof(struct seccomp_data, nr));
  answer_between(X32_CALLS, UINT32_MAX, FAIL_WITH(ENOSYS));

  static const uint32_t refused[] = {SYS_add_key,       SYS_request_key, SYS_keyctl,
                                     SYS_bpf,           SYS_init_module, SYS_finit_module,
                                     SYS_delete_module, SYS_kexec_load};
  for (size_t i = 0; i < sizeof refused / sizeof *refused; i++) {
    answer_if(refused[i], FAIL_WITH(EPERM));
  }
  answer_between(SYS_setxattr, SYS_fremovexattr, FAIL_WITH(ENOTSUP));
  answer_between(FIRST_XATTRAT, LAST_XATTRAT, FAIL_WITH(ENOTSUP));
  /* A ring would make the refused calls unseen. Its users fall back to plain calls. */
  answer_if(IO_URING_SETUP, FAIL_WITH(ENOSYS));

  /* tar restores owners when it runs as uid 0, and fails if it cannot. */
  answer_if(SYS_fchown, PRETEND_SUCCESS);
  answer_if(SYS_fchownat, PRETEND_SUCCESS);
#ifdef SYS_chown
  answer_if(SYS_chown, PRETEND_SUCCESS);
  answer_if(SYS_lchown, PRETEND_SUCCESS);
#endif
  if (request->landlock && landlock_version() < 3) answer_if(SYS_truncate, FAIL_WITH(EACCES));

  answer_by_argument(SYS_ioctl, 1, TIOCSTI, TIOCLINUX, FAIL_WITH(EPERM), SECCOMP_RET_ALLOW);
  if (request->close_network) {
    answer_by_argument(SYS_socket, 0, AF_UNIX, AF_NETLINK, SECCOMP_RET_ALLOW, FAIL_WITH(EACCES));
  }
  answer(SECCOMP_RET_ALLOW);

  struct sock_fprog filter = {size, program};
  long result = KERNEL(SYS_prctl, PR_SET_NO_NEW_PRIVS, 1);
  return result < 0 ? result : KERNEL(SYS_prctl, PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter);
}
