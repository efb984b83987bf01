#include "call_table.h"

#include <sched.h>
#include <sys/ptrace.h>
#include <sys/socket.h>

/* Spelt out, so that the build does not need recent kernel headers. Both architectures agree. */
enum {
  PIDFD_SEND_SIGNAL = 424,
  OPEN_TREE = 428,
  MOVE_MOUNT = 429,
  FSOPEN = 430,
  FSPICK = 433,
  PIDFD_GETFD = 438,
  FACCESSAT2 = 439,
  EPOLL_PWAIT2 = 441,
  MOUNT_SETATTR = 442,
  QUOTACTL_FD = 443,
  FCHMODAT2 = 452,
  SETXATTRAT = 463,
  GETXATTRAT = 464,
  LISTXATTRAT = 465,
  REMOVEXATTRAT = 466,
  OPEN_TREE_ATTR = 467,
  FILE_GETATTR = 468,
  FILE_SETATTR = 469,
  LAST_KNOWN = 470,
};

/* Between an architecture's own numbers and those that all share, there is room for more. */
#if defined(__x86_64__)
enum { LAST_OWN = 336 };
#else
enum { LAST_OWN = 294 };
#endif

static const struct call calls[] = {
    {SYS_newfstatat, STATUS, 0, 1, 3, true},
    {SYS_openat, OPEN, 0, 1, 2, true},
    {OPENAT2, OPEN_HOW, 0, 1, 2, true},
    {SYS_statx, STATUS, 0, 1, 2, true},
    {SYS_faccessat, TEST, 0, 1, NONE, true},
    {FACCESSAT2, TEST, 0, 1, 3, true},
    {SYS_readlinkat, TEST, 0, 1, NONE, false},
    {SYS_chdir, TEST, NONE, 0, NONE, true},
    {SYS_statfs, TEST, NONE, 0, NONE, true},
    {SYS_inotify_add_watch, TEST, NONE, 1, NONE, true},
    {SYS_fanotify_mark, TEST, 3, 4, NONE, true},
    {SYS_name_to_handle_at, TEST, 0, 1, NONE, true},
    {SYS_getxattr, GET_ATTRIBUTE, NONE, 0, NONE, true},
    {SYS_lgetxattr, GET_ATTRIBUTE, NONE, 0, NONE, false},
    {SYS_fgetxattr, GET_ATTRIBUTE, 0, NONE, NONE, true},
    {GETXATTRAT, GET_ATTRIBUTE, 0, 1, 2, true},
    {SYS_listxattr, LIST_ATTRIBUTES, NONE, 0, NONE, true},
    {SYS_llistxattr, LIST_ATTRIBUTES, NONE, 0, NONE, false},
    {SYS_flistxattr, LIST_ATTRIBUTES, 0, NONE, NONE, true},
    {LISTXATTRAT, LIST_ATTRIBUTES, 0, 1, 2, true},
    {SYS_setxattr, SET_ATTRIBUTE, NONE, 0, NONE, true},
    {SYS_lsetxattr, SET_ATTRIBUTE, NONE, 0, NONE, false},
    {SYS_fsetxattr, SET_ATTRIBUTE, 0, NONE, NONE, true},
    {SETXATTRAT, SET_ATTRIBUTE, 0, 1, 2, true},
    {SYS_removexattr, SET_ATTRIBUTE, NONE, 0, NONE, true},
    {SYS_lremovexattr, SET_ATTRIBUTE, NONE, 0, NONE, false},
    {SYS_fremovexattr, SET_ATTRIBUTE, 0, NONE, NONE, true},
    {REMOVEXATTRAT, SET_ATTRIBUTE, 0, 1, 2, true},
    {SYS_getdents64, LIST, 0, NONE, NONE, true},
    {SYS_execve, EXECUTE, NONE, 0, NONE, true},
    {SYS_execveat, EXECUTE, 0, 1, 4, true},
    {SYS_mkdirat, MAKE_DIRECTORY, 0, 1, NONE, false},
    {SYS_mknodat, CREATE, 0, 1, NONE, false},
    {SYS_symlinkat, CREATE, 1, 2, NONE, false},
    {SYS_truncate, ALTER, NONE, 0, NONE, true},
    {SYS_fchmod, ALTER, 0, NONE, NONE, true},
    {SYS_fchmodat, ALTER, 0, 1, NONE, true},
    {FCHMODAT2, ALTER, 0, 1, 3, true},
    {SYS_fchown, ALTER, 0, NONE, NONE, true},
    {SYS_fchownat, ALTER, 0, 1, 4, true},
    {SYS_utimensat, ALTER, 0, 1, 3, true},
    {SYS_unlinkat, REMOVE, 0, 1, NONE, false},
    {SYS_renameat, RENAME, 0, 1, NONE, false},
    {SYS_renameat2, RENAME, 0, 1, 4, false},
    {SYS_linkat, HARD_LINK, 0, 1, 4, false},
    {SYS_connect, CONNECT, NONE, 1, NONE, true},
    {SYS_bind, BIND, NONE, 1, NONE, false},
    {SYS_sendto, CONNECT, NONE, 4, NONE, true},
    {SYS_sendmsg, SEND, NONE, 1, NONE, true},
    {SYS_sendmmsg, SEND_MANY, NONE, 1, NONE, true},
    {SYS_kill, SIGNAL, 0, NONE, 1, false},
    {SYS_tkill, SIGNAL, 0, NONE, 1, false},
    {SYS_tgkill, SIGNAL, 0, NONE, 2, false},
    {SYS_rt_sigqueueinfo, SIGNAL, 0, NONE, 1, false},
    {SYS_rt_tgsigqueueinfo, SIGNAL, 0, NONE, 2, false},
    {SYS_process_vm_readv, SIGNAL, 0, NONE, NONE, false},
    {SYS_process_vm_writev, SIGNAL, 0, NONE, NONE, false},
    {SYS_ptrace, SIGNAL, 1, NONE, NONE, false},
    {PIDFD_SEND_SIGNAL, SIGNAL_BY_DESCRIPTOR, 0, NONE, 1, false},
    {PIDFD_GETFD, SIGNAL_BY_DESCRIPTOR, 0, NONE, NONE, false},
    {SYS_shmget, SHARE_BY_KEY, NONE, NONE, NONE, false},
    {SYS_semget, SHARE_BY_KEY, NONE, NONE, NONE, false},
    {SYS_msgget, SHARE_BY_KEY, NONE, NONE, NONE, false},
    {SYS_mq_open, SHARE, NONE, NONE, NONE, false},
    {SYS_mq_unlink, SHARE, NONE, NONE, NONE, false},
    {SYS_add_key, SHARE, NONE, NONE, NONE, false},
    {SYS_request_key, SHARE, NONE, NONE, NONE, false},
    {SYS_keyctl, SHARE, NONE, NONE, NONE, false},
    {SYS_acct, ADMINISTER, NONE, NONE, NONE, false},
    {SYS_swapon, ADMINISTER, NONE, NONE, NONE, false},
    {SYS_swapoff, ADMINISTER, NONE, NONE, NONE, false},
    {SYS_quotactl, ADMINISTER, NONE, NONE, NONE, false},
    {QUOTACTL_FD, ADMINISTER, NONE, NONE, NONE, false},
    {SYS_sethostname, ADMINISTER, NONE, NONE, NONE, false},
    {SYS_setdomainname, ADMINISTER, NONE, NONE, NONE, false},
    {SYS_settimeofday, ADMINISTER, NONE, NONE, NONE, false},
    {SYS_clock_settime, ADMINISTER, NONE, NONE, NONE, false},
    {SYS_reboot, ADMINISTER, NONE, NONE, NONE, false},
    {SYS_init_module, ADMINISTER, NONE, NONE, NONE, false},
    {SYS_finit_module, ADMINISTER, NONE, NONE, NONE, false},
    {SYS_delete_module, ADMINISTER, NONE, NONE, NONE, false},
    {SYS_kexec_load, ADMINISTER, NONE, NONE, NONE, false},
    {SYS_kexec_file_load, ADMINISTER, NONE, NONE, NONE, false},
    {SYS_bpf, ADMINISTER, NONE, NONE, NONE, false},
    {SYS_socket, SOCKET, NONE, NONE, NONE, false},
    {SYS_unshare, NAMESPACE, NONE, NONE, NONE, false},
    {SYS_clone, NAMESPACE, NONE, NONE, NONE, false},
    {SYS_mount, REMOUNT, NONE, NONE, NONE, false},
    {SYS_umount2, REMOUNT, NONE, NONE, NONE, false},
    {MOVE_MOUNT, REMOUNT, NONE, NONE, NONE, false},
    {OPEN_TREE, REMOUNT, NONE, NONE, NONE, false},
    {OPEN_TREE_ATTR, REMOUNT, NONE, NONE, NONE, false},
    {FSOPEN, REMOUNT, NONE, NONE, NONE, false},
    {FSPICK, REMOUNT, NONE, NONE, NONE, false},
    {MOUNT_SETATTR, REMOUNT, NONE, NONE, NONE, false},
    {SYS_chroot, REMOUNT, NONE, NONE, NONE, false},
    {SYS_pivot_root, REMOUNT, NONE, NONE, NONE, false},
    {SYS_setns, REMOUNT, NONE, NONE, NONE, false},
    {SYS_open_by_handle_at, REMOUNT, NONE, NONE, NONE, false},
#if defined(__x86_64__)
    {SYS_open, OPEN, NONE, 0, 1, true},
    {SYS_creat, OVERWRITE, NONE, 0, NONE, true},
    {SYS_stat, STATUS, NONE, 0, NONE, true},
    {SYS_lstat, STATUS, NONE, 0, NONE, false},
    {SYS_access, TEST, NONE, 0, NONE, true},
    {SYS_readlink, TEST, NONE, 0, NONE, false},
    {SYS_getdents, LIST, 0, NONE, NONE, true},
    {SYS_mkdir, MAKE_DIRECTORY, NONE, 0, NONE, false},
    {SYS_mknod, CREATE, NONE, 0, NONE, false},
    {SYS_symlink, CREATE, NONE, 1, NONE, false},
    {SYS_chmod, ALTER, NONE, 0, NONE, true},
    {SYS_chown, ALTER, NONE, 0, NONE, true},
    {SYS_lchown, ALTER, NONE, 0, NONE, false},
    {SYS_utime, ALTER, NONE, 0, NONE, true},
    {SYS_utimes, ALTER, NONE, 0, NONE, true},
    {SYS_futimesat, ALTER, 0, 1, NONE, true},
    {SYS_unlink, REMOVE, NONE, 0, NONE, false},
    {SYS_rmdir, REMOVE, NONE, 0, NONE, false},
    {SYS_rename, RENAME, NONE, 0, NONE, false},
    {SYS_link, HARD_LINK, NONE, 0, NONE, false},
#else
    {SYS_epoll_pwait, WAIT, NONE, NONE, NONE, false},
    {EPOLL_PWAIT2, WAIT, NONE, NONE, NONE, false},
#endif
};

#define CALL_COUNT (sizeof calls / sizeof *calls)

static const struct read_call reads[] = {
    {SYS_read, 0, 2, NONE},
    {SYS_pread64, 0, 2, 3},
    {SYS_mmap, 4, 1, 5},
    {SYS_readv, 0, NONE, NONE},
    {SYS_preadv, 0, NONE, NONE},
    {SYS_preadv2, 0, NONE, NONE},
    {SYS_sendfile, 1, NONE, NONE},
    {SYS_splice, 0, NONE, NONE},
    {SYS_copy_file_range, 0, NONE, NONE},
};

#define READ_COUNT (sizeof reads / sizeof *reads)

const struct read_call *find_read(long number) {
  for (size_t i = 0; i < READ_COUNT; i++) {
    if (reads[i].number == number) return &reads[i];
  }
  return NULL;
}

void trap_reads(uint32_t action) {
  /* Plain memory is mapped from no descriptor. */
  answer_by_argument(SYS_mmap, 4, (uint32_t)-1, (uint32_t)-1, SECCOMP_RET_ALLOW, action);
  for (size_t i = 0; i < READ_COUNT; i++) answer_if((uint32_t)reads[i].number, action);
}

bool is_newer_than_table(long number) {
  return number > LAST_KNOWN || (number > LAST_OWN && number < PIDFD_SEND_SIGNAL);
}

/* Each would reach a file unseen. Their users fall back to what older kernels have. */
static void refuse_calls(void) {
  answer_if(IO_URING_SETUP, FAIL_WITH(ENOSYS));
  answer_between(FILE_GETATTR, FILE_SETATTR, FAIL_WITH(ENOSYS));
#ifdef SYS_uselib
  answer_if(SYS_uselib, FAIL_WITH(ENOSYS));
#endif
}

static void trap_user_namespaces(uint32_t call, uint32_t action) {
  emit(BPF_JMP | BPF_JEQ | BPF_K, call, 0, 5);
  load_argument(0);
  emit(BPF_ALU | BPF_AND | BPF_K, CLONE_NEWUSER, 0, 0);
  answer_if(0, SECCOMP_RET_ALLOW);
  answer(action);
}

void trap_calls(uint32_t action, bool sockets) {
  answer_by_argument(SYS_socket, 0, AF_UNIX, AF_NETLINK, SECCOMP_RET_ALLOW,
                     sockets ? action : SECCOMP_RET_ALLOW);
  trap_user_namespaces(SYS_unshare, action);
  trap_user_namespaces(SYS_clone, action);
  emit(BPF_JMP | BPF_JEQ | BPF_K, SYS_openat, 0, 8);
  load_argument(0);
  answer_if((uint32_t)OWN_DIRECTORY, SECCOMP_RET_ALLOW);
  load_argument(2);
  emit(BPF_ALU | BPF_AND | BPF_K, OWN_OPEN, 0, 0);
  answer_if(OWN_OPEN, SECCOMP_RET_ALLOW);
  answer(action);
  static const uint32_t looks[] = {SYS_newfstatat, SYS_readlinkat, SYS_faccessat, SYS_statx};
  for (size_t i = 0; i < sizeof looks / sizeof *looks; i++) {
    answer_by_argument(looks[i], 0, (uint32_t)OWN_DIRECTORY, (uint32_t)OWN_DIRECTORY,
                       SECCOMP_RET_ALLOW, action);
  }
  emit(BPF_JMP | BPF_JEQ | BPF_K, SYS_ptrace, 0, 8);
  load_argument(0);
  answer_if(PTRACE_TRACEME, action);
  answer_if(PTRACE_ATTACH, action);
  answer_if(PTRACE_SEIZE, action);
  answer(SECCOMP_RET_ALLOW);
  /* Without an address, it is a plain send. */
  emit(BPF_JMP | BPF_JEQ | BPF_K, SYS_sendto, 0, 4);
  load_argument(5);
  answer_if(0, SECCOMP_RET_ALLOW);
  answer(action);
  for (size_t i = 0; i < CALL_COUNT; i++) answer_if((uint32_t)calls[i].number, action);
  refuse_calls();
  answer_between(LAST_OWN + 1, PIDFD_SEND_SIGNAL - 1, action);
  answer_between(LAST_KNOWN + 1, X32_CALLS - 1, action);
}

const struct call *find_call(long number) {
  for (size_t i = 0; i < CALL_COUNT; i++) {
    if (calls[i].number == number) return &calls[i];
  }
  return NULL;
}
