/* Does what file observation could disturb. Each mode ends with 0 if it was not disturbed. */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <pthread.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/prctl.h>
#include <sys/ptrace.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

static volatile sig_atomic_t signals;

static void count(int signal) { signals += signal != 0; }

static void handle_without_restart(int signal) {
  sigaction(signal, &(struct sigaction){.sa_handler = count}, NULL);
}

static void *use_files(void *failures) {
  struct stat status;
  for (int i = 0; i < 3000; i++) {
    int fd = open("/etc/passwd", O_RDONLY);
    *(int *)failures +=
        fd < 0 || stat("/etc", &status) < 0 || mkdir(".", 0) == 0 || errno != EEXIST;
    close(fd);
  }
  return NULL;
}

static int storm(void) {
  handle_without_restart(SIGUSR1);
  pid_t target = getpid(), sender = fork();
  while (sender == 0) {
    syscall(SYS_tgkill, target, target, SIGUSR1);
    kill(target, SIGUSR1);
    usleep(50);
  }
  int ours = 0, theirs = 0;
  pthread_t thread;
  pthread_create(&thread, NULL, use_files, &theirs);
  use_files(&ours);
  pthread_join(thread, NULL);
  kill(sender, SIGKILL);
  printf("%d and %d failures under %d signals\n", ours, theirs, signals);
  return ours || theirs || !signals;
}

static int alarm_ends_a_blocked_open(void) {
  handle_without_restart(SIGALRM);
  mkfifo("fifo", 0600);
  ualarm(100000, 100000);
  return !(open("fifo", O_RDONLY) < 0 && errno == EINTR);
}

static int ignored_signal_leaves_epoll_alone(void) {
  if (fork() == 0) _exit(usleep(50000));
  struct epoll_event event;
  return epoll_wait(epoll_create1(0), &event, 1, 300);
}

static int debug_a_child(void) {
  pid_t child = fork();
  if (child == 0) _exit(ptrace(PTRACE_TRACEME, 0, 0, 0) < 0 || raise(SIGSTOP));
  int status;
  waitpid(child, &status, 0);
  return !WIFSTOPPED(status) || ptrace(PTRACE_CONT, child, 0, 0) < 0 || wait(&status) < 0 || status;
}

static int stop_and_continue(void) {
  pid_t child = fork();
  if (child == 0) _exit(raise(SIGSTOP));
  int status;
  waitpid(child, &status, WUNTRACED);
  return !WIFSTOPPED(status) || kill(child, SIGCONT) < 0 || wait(&status) < 0 || status;
}

static void end_children_for_a_while(void) {
  for (int i = 1; i <= 10; i++) {
    if (fork() == 0) _exit(usleep(i * 30000));
  }
}

static int write_at_once(void) {
  static char text[1000000];
  int ends[2];
  if (pipe(ends)) return 1;
  if (fork() == 0) {
    close(ends[1]);
    usleep(400000);
    while (read(ends[0], text, sizeof text) > 0) continue;
    _exit(0);
  }
  end_children_for_a_while();
  long written = write(ends[1], text, sizeof text);
  close(ends[1]);
  while (wait(NULL) > 0) continue;
  printf("wrote %ld\n", written);
  return 0;
}

/* If the time-out began again with each child, the last one would get its byte through. */
static int time_out_while_children_end(void) {
  int ends[2];
  socketpair(AF_UNIX, SOCK_STREAM, 0, ends);
  setsockopt(ends[0], SOL_SOCKET, SO_RCVTIMEO, &(struct timeval){0, 300000},
             sizeof(struct timeval));
  for (int i = 1; i <= 15; i++) {
    if (fork() == 0) _exit(usleep(i * 100000) || (i == 15 && write(ends[1], "x", 1) < 0));
  }
  bool timed_out = recv(ends[0], &(char){0}, 1, 0) < 0 && errno == EAGAIN;
  while (wait(NULL) > 0) continue;
  return !timed_out;
}

static int has_a_debugger(void) {
  char status[4096] = {0};
  return read(open("/proc/self/status", O_RDONLY), status, sizeof status - 1) < 0 ||
         !strstr(status, "TracerPid:\t0\n");
}

static int alarm_ends_what_blocks(void) {
  int ends[2];
  handle_without_restart(SIGALRM);
  pid_t child = fork();
  if (child == 0) _exit(pause());
  ualarm(50000, 50000);
  bool ended = !pipe(ends) && read(ends[0], &(char){0}, 1) < 0 && errno == EINTR &&
               wait(NULL) < 0 && errno == EINTR;
  struct sigaction now;
  sigaction(SIGALRM, NULL, &now);
  kill(child, SIGKILL);
  return !ended || now.sa_handler != count || now.sa_flags & SA_RESTART ||
         signal(SIGALRM, SIG_IGN) != count;
}

static int alarm_ends_a_connect(void) {
  struct sockaddr address = {AF_UNIX, "full"};
  int server = socket(AF_UNIX, SOCK_STREAM, 0);
  if (bind(server, &address, sizeof address) || listen(server, 0)) return 1;
  handle_without_restart(SIGALRM);
  ualarm(100000, 100000);
  while (connect(socket(AF_UNIX, SOCK_STREAM, 0), &address, sizeof address) == 0) continue;
  return errno != EINTR || unlink("full");
}

static int hide(void) { return prctl(PR_SET_DUMPABLE, 0) < 0 || access("/etc/passwd", R_OK) < 0; }

/* Runs a program below a listener that is never asked, as some containers do. */
static int listen_above(char **command) {
  struct sock_filter allow = BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW);
  prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
  if (syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER, SECCOMP_FILTER_FLAG_NEW_LISTENER,
              &(struct sock_fprog){1, &allow}) < 0) {
    return 1;
  }
  if (fork() == 0) _exit(execv(*command, command));
  int status;
  return wait(&status) < 0 || status;
}

int main(int argument_count, char **arguments) {
  const char *mode = arguments[argument_count > 1];
  if (!strcmp(mode, "storm")) return storm();
  if (!strcmp(mode, "fifo")) return alarm_ends_a_blocked_open();
  if (!strcmp(mode, "epoll")) return ignored_signal_leaves_epoll_alone();
  if (!strcmp(mode, "debug")) return debug_a_child();
  if (!strcmp(mode, "stop")) return stop_and_continue();
  if (!strcmp(mode, "write")) return write_at_once();
  if (!strcmp(mode, "timeout")) return time_out_while_children_end();
  if (!strcmp(mode, "status")) return has_a_debugger();
  if (!strcmp(mode, "alarm")) return alarm_ends_what_blocks();
  if (!strcmp(mode, "connect")) return alarm_ends_a_connect();
  if (!strcmp(mode, "hide")) return hide();
  if (!strcmp(mode, "chroot")) return chroot("/") < 0 && errno != EPERM;
  return listen_above(arguments + 2);
}
