#include "companions.h"

#include <sched.h>
#include <signal.h>
#include <sys/prctl.h>

#include "handover.h"

enum { INPUT, OUTPUT, EXIT_CODE, PIPES };

/* Shared with the command's process, for which the kernel writes each id here. */
static struct member {
  const struct companion *wanted;
  char **environment;
  int pipes[PIPES];
  int pid;
} * members;
static size_t count;

static char **environment_of(const struct companion *companion, char *const *usual) {
  char **entries = allocate((count_of(usual) + 3) * sizeof *entries);
  for (size_t i = 0; entries && usual[i]; i++) {
    entries[i] = usual[i];
    for (char **own = companion->variables; *own; own++) {
      size_t at = 0;
      while ((*own)[at] == usual[i][at] && (*own)[at] != '=') at++;
      if ((*own)[at] == usual[i][at]) entries[i] = *own;
    }
  }
  return entries;
}

static long prepare(struct member *member, char *const *usual, struct ledger *ledger) {
  member->environment = environment_of(member->wanted, usual);
  if (!member->environment) return -ENOMEM;
  for (int i = 0; i < PIPES; i++) {
    /* The other end of the input may have been closed already. If the exit code had no reader once
     * Maven is gone, to write it would kill the launcher. */
    int mode = (i == INPUT ? O_RDONLY : i == OUTPUT ? O_WRONLY : O_RDWR) | O_NONBLOCK;
    member->pipes[i] = open_file(member->wanted->pipes[i], mode);
    if (member->pipes[i] < 0) return member->pipes[i];
    KERNEL(SYS_fcntl, member->pipes[i], F_SETFL, 0);
  }
  if (ledger) ledger_expect(ledger, 1);
  if (ledger) pass_observer(ledger, member->wanted->arguments[0], member->environment);
  return 0;
}

long prepare_companions(const struct request *request, struct ledger *ledger) {
  if (!request->companion_count) return 0;
  members =
      map(NULL, request->companion_count * sizeof *members, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  long result = members ? 0 : -ENOMEM;
  for (; result == 0 && count < request->companion_count; count++) {
    members[count].wanted = &request->companions[count];
    result = prepare(&members[count], request->environment, ledger);
  }
  return result;
}

static _Noreturn void become(const struct member *member) {
  KERNEL(SYS_prctl, PR_SET_PDEATHSIG, SIGKILL);
  if (KERNEL(SYS_dup3, member->pipes[INPUT], 0, 0) >= 0 &&
      KERNEL(SYS_dup3, member->pipes[OUTPUT], 1, 0) >= 0 &&
      KERNEL(SYS_chdir, member->wanted->directory) == 0) {
    KERNEL(SYS_execve, member->wanted->arguments[0], member->wanted->arguments,
           member->environment);
  }
  quit(127);
}

long start_companions(void) {
  for (size_t i = 0; i < count; i++) {
    long pid =
        KERNEL(SYS_clone, CLONE_PARENT | CLONE_PARENT_SETTID | SIGCHLD, NULL, &members[i].pid);
    if (pid == 0) become(&members[i]);
    if (pid < 0) return pid;
  }
  return 0;
}

void note_ending(long pid, int exit_code) {
  for (size_t i = 0; i < count; i++) {
    if (members[i].pid != pid) continue;
    members[i].pid = 0;
    KERNEL(SYS_write, members[i].pipes[EXIT_CODE], &(char){(char)exit_code}, 1);
    for (int pipe = 0; pipe < PIPES; pipe++) KERNEL(SYS_close, members[i].pipes[pipe]);
  }
}

bool any_companion_runs(void) {
  for (size_t i = 0; i < count; i++) {
    if (members[i].pid) return true;
  }
  return false;
}
