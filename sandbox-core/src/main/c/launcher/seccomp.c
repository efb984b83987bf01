#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/socket.h>

#include "filter.h"
#include "restrict.h"

enum { FIRST_XATTRAT = 463, LAST_XATTRAT = 466 };

#define PRETEND_SUCCESS FAIL_WITH(0)

static void refuse_truncating_open(uint32_t call, size_t flags) {
  emit(BPF_JMP | BPF_JEQ | BPF_K, call, 0, 7);
  load_argument(flags);
  emit(BPF_ALU | BPF_AND | BPF_K, O_ACCMODE | O_TRUNC, 0, 0);
  answer_if(O_RDONLY | O_TRUNC, FAIL_WITH(EACCES));
  answer_if(O_ACCMODE | O_TRUNC, FAIL_WITH(EACCES));
  answer(SECCOMP_RET_ALLOW);
}

/* Before version 3, Landlock lets any file be emptied that is not opened for writing to do so. */
static void refuse_truncation(void) {
  answer_if(SYS_truncate, FAIL_WITH(EACCES));
  answer_if(OPENAT2, FAIL_WITH(ENOSYS));
  refuse_truncating_open(SYS_openat, 2);
#ifdef SYS_open
  refuse_truncating_open(SYS_open, 1);
#endif
}

long filter_system_calls(const struct request *request) {
  /* 32-bit calls have other numbers. They are refused only where they would open the network. */
  begin_filter(request->close_network ? FAIL_WITH(ENOSYS) : SECCOMP_RET_ALLOW);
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
  if (request->landlock && landlock_version() < 3) refuse_truncation();

  answer_by_argument(SYS_ioctl, 1, TIOCSTI, TIOCLINUX, FAIL_WITH(EPERM), SECCOMP_RET_ALLOW);

  long result = KERNEL(SYS_prctl, PR_SET_NO_NEW_PRIVS, 1);
  return result < 0 ? result : install_filter(0);
}

long refuse_network_sockets(void) {
  begin_filter(FAIL_WITH(ENOSYS));
  answer_by_argument(SYS_socket, 0, AF_UNIX, AF_NETLINK, SECCOMP_RET_ALLOW, FAIL_WITH(EACCES));
  return install_filter(0);
}
