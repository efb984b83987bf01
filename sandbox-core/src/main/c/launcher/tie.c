#include "tie.h"

#include <signal.h>
#include <sys/prctl.h>

/* As ProcessLock has it. */
#define COMMAND_BYTE 1

static int lock = -1;

bool tie_to_build(long pid, const char *lock_file) {
  /* A sandbox that is used only once has no such file. */
  lock = open_file(lock_file, O_RDONLY);
  KERNEL(SYS_fcntl, lock, F_SETLK,
         (&(struct flock){.l_type = F_RDLCK, .l_start = COMMAND_BYTE, .l_len = 1}));
  KERNEL(SYS_prctl, PR_SET_PDEATHSIG, SIGTERM);
  /* Last, since neither of the above helps if the build died before it. */
  return KERNEL(SYS_getppid) == pid;
}

void untie(void) {
  KERNEL(SYS_prctl, PR_SET_PDEATHSIG, 0);
  KERNEL(SYS_close, lock);
}

void mark_in_use(const char *file) {
  KERNEL(SYS_fcntl, open_file(file, O_RDONLY), F_SETLK, (&(struct flock){.l_type = F_RDLCK}));
}
