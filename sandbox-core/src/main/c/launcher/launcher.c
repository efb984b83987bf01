/*
 * Starts one command with exact bytes for arguments and variables, restricts and observes it as
 * requested, sees to all that it started, and reports. Static, so that it runs in any base image.
 */
#include <elf.h>
#include <signal.h>

#include "build_thread.h"
#include "calls.h"
#include "companions.h"
#include "handover.h"
#include "ledger_setup.h"
#include "paths.h"
#include "peers.h"
#include "report.h"
#include "restrict.h"
#include "statuses.h"
#include "supervise.h"
#include "tie.h"
#include "tracer.h"

#define LAUNCHER_FAILED 125

static _Noreturn void give_up(const char *step, long error) {
  report_number('B', step, (unsigned long)-error);
  close_report();
  quit(LAUNCHER_FAILED);
}

static void require(const char *step, long result) {
  if (result < 0) give_up(step, result);
}

static size_t page_size_after(char **envp) {
  for (const size_t *pair = (const size_t *)(envp + count_of(envp) + 1); pair[0]; pair += 2) {
    if (pair[0] == AT_PAGESZ) return pair[1];
  }
  return 4096;
}

static struct ledger *observe(const struct request *request, size_t page_size) {
  char **environment = request->environment;
  struct ledger *ledger = create_ledger(environment, request->observer, page_size, request->twins);
  if (ledger) ledger->has_listener = HAS_LISTENER && request->trace;
  if (ledger && request->agent) offer_agent(ledger, request->agent, request->newest_java);
  if (ledger) watch_name_lookups(ledger->name_lookups);
  if (ledger && request->trace && request->shares_seen) share_seen(&ledger->seen);
  return ledger;
}

static _Noreturn void run(const struct request *request, size_t page_size, uint64_t mask) {
  require("entering the working directory", KERNEL(SYS_chdir, request->directory));
  /* Before the fork: Landlock lets the command reach the ledger only inside its own domain. */
  if (request->landlock) require("applying Landlock", apply_landlock(request));
  if (request->landlock) report_number('K', "", (unsigned long)landlock_version());
  if (request->filter_calls) require("installing the seccomp filter", filter_system_calls(request));
  struct ledger *ledger = request->observer ? observe(request, page_size) : NULL;
  require("opening the pipes of a further process", prepare_companions(request, ledger));
  if (ledger) pass_observer(ledger, request->arguments[0], request->environment);

  volatile long *exec_error = map(NULL, sizeof(long), MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (!exec_error) give_up("allocating memory", -ENOMEM);
  long command = request->trace ? fork_traced(request) : KERNEL(SYS_clone, SIGCHLD);
  require("starting a process", command);
  if (command == 0) {
    if (request->close_network && !listener_refuses_sockets()) {
      *exec_error = -refuse_network_sockets();
      if (*exec_error) quit(LAUNCHER_FAILED);
    }
    if (request->new_session) KERNEL(SYS_setsid);
    KERNEL(SYS_rt_sigprocmask, SIG_SETMASK, &mask, NULL, sizeof mask);
    *exec_error = -start_companions();
    if (*exec_error) quit(LAUNCHER_FAILED);
    *exec_error =
        -KERNEL(SYS_execve, request->arguments[0], request->arguments, request->environment);
    quit(127);
  }

  struct ending ending = {0};
  supervise(command, request, &ending);
  if (*exec_error) report_number('E', "", (unsigned long)*exec_error);
  if (ending.stopped) report_number('S', "", 0);
  if (ending.left_running) report_number('R', "", 0);
  report_number('X', "", (unsigned long)ending.exit_code);
  if (request->trace) report_calls(request->trace);
  if (ledger) report_ledger(ledger);
  close_report();
  if (ending.left_running) serve_the_rest(ending.exit_code);
  /* Without the report, a command that was stopped must not pass for one that succeeded. */
  quit(ending.stopped ? 128 + SIGTERM : ending.exit_code);
}

/* Bubblewrap misses the death of its parent while it starts, so that has to be a launcher. */
static _Noreturn void wrap(char **wrapper, char **envp, uint64_t mask, long parent) {
  long child = KERNEL(SYS_clone, SIGCHLD);
  if (child == 0) {
    KERNEL(SYS_rt_sigprocmask, SIG_SETMASK, &mask, NULL, sizeof mask);
    KERNEL(SYS_execve, wrapper[0], wrapper, envp);
  }
  quit(child > 0 ? supervise_wrapper(child, parent) : LAUNCHER_FAILED);
}

/*
 * Usage: launcher [--for PID LOCK] [--detach] [WRAPPER...]
 *        launcher --statuses FILE
 *        launcher --indexed INDEX DIRECTORY
 */
__attribute__((used)) _Noreturn void start_with_stack(long *stack) {
  long argc = stack[0];
  char **argv = (char **)(stack + 1), **envp = argv + argc + 1, **rest = argv + 1;
  if (argc > 2 && same_text(argv[1], "--statuses"))
    quit(print_statuses(argv[2]) ? 0 : LAUNCHER_FAILED);
  if (argc > 3 && same_text(argv[1], "--indexed"))
    quit(print_indexed_statuses(argv[2], argv[3]) ? 0 : LAUNCHER_FAILED);
  uint64_t mask = prepare_supervision();
  long parent = KERNEL(SYS_getppid);
  const char *lock = NULL;
  if (argc > 3 && same_text(argv[1], "--for")) {
    lock = argv[3];
    if (!tie_to_build((long)parse_number(argv[2]), lock)) quit(LAUNCHER_FAILED);
    rest += 3;
  }
  /* A signal to the build's group must kill neither us nor bubblewrap, who end the command. */
  bool detaches = *rest && same_text(*rest, "--detach");
  if (detaches) rest++;
  if (*rest) {
    if (detaches) KERNEL(SYS_setsid);
    wrap(rest, envp, mask, parent);
  }
  struct request request;
  if (!read_request(&request, envp)) quit(LAUNCHER_FAILED);
  if (request.leaves_running) {
    /* The front stays in the build's group, and so learns of Ctrl-C. */
    long front = fork_from_front();
    if (front < 0 || (lock && !tie_to_build(front, lock))) quit(LAUNCHER_FAILED);
  }
  if (detaches) KERNEL(SYS_setsid);
  if (request.in_use) mark_in_use(request.in_use);
  open_report(request.report);
  if (!request.build_thread) run(&request, page_size_after(envp), mask);
  trace_build_thread(&request);
  quit(0);
}

#if defined(__x86_64__)
__asm__(".text\n.globl _start\n_start: mov %rsp, %rdi\nand $-16, %rsp\ncall start_with_stack");
#else
__asm__(".text\n.globl _start\n_start: mov x0, sp\nbl start_with_stack");
#endif
