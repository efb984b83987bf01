#include "call_table.h"

#include <sched.h>
#include <sys/socket.h>

enum { FACCESSAT2 = 439, FCHMODAT2 = 452, MOVE_MOUNT = 429 };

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
    {SYS_kill, SIGNAL, NONE, NONE, NONE, false},
    {SYS_socket, SOCKET, NONE, NONE, NONE, false},
    {SYS_unshare, NAMESPACE, NONE, NONE, NONE, false},
    {SYS_clone, NAMESPACE, NONE, NONE, NONE, false},
    {SYS_mount, REMOUNT, NONE, NONE, NONE, false},
    {SYS_umount2, REMOUNT, NONE, NONE, NONE, false},
    {MOVE_MOUNT, REMOUNT, NONE, NONE, NONE, false},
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
#endif
};

#define CALL_COUNT (sizeof calls / sizeof *calls)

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
  emit(BPF_JMP | BPF_JEQ | BPF_K, SYS_openat, 0, 5);
  load_argument(2);
  emit(BPF_ALU | BPF_AND | BPF_K, OWN_OPEN, 0, 0);
  answer_if(OWN_OPEN, SECCOMP_RET_ALLOW);
  answer(action);
  answer_by_argument(SYS_readlinkat, 0, (uint32_t)OWN_DIRECTORY, (uint32_t)OWN_DIRECTORY,
                     SECCOMP_RET_ALLOW, action);
  /* Without an address, it is a plain send. */
  emit(BPF_JMP | BPF_JEQ | BPF_K, SYS_sendto, 0, 4);
  load_argument(5);
  answer_if(0, SECCOMP_RET_ALLOW);
  answer(action);
  for (size_t i = 0; i < CALL_COUNT; i++) answer_if((uint32_t)calls[i].number, action);
}

const struct call *find_call(long number) {
  for (size_t i = 0; i < CALL_COUNT; i++) {
    if (calls[i].number == number) return &calls[i];
  }
  return NULL;
}
