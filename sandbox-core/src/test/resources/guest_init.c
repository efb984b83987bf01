/* The first process of an emulated machine. It runs cases of traced.c under the launcher. */
#define _GNU_SOURCE
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/mount.h>
#include <sys/reboot.h>
#include <sys/wait.h>
#include <unistd.h>

static int run(char *program, char **environment) {
  int status = -1;
  fflush(stdout);
  if (fork() == 0) _exit(execve(program, (char *[]){program, NULL}, environment));
  wait(&status);
  return status;
}

static int holds(const char *file, const char *part, size_t size) {
  static char text[65536];
  long length = read(open(file, O_RDONLY), text, sizeof text);
  return length > 0 && memmem(text, (size_t)length, part, size);
}

int main(void) {
  mount("proc", "/proc", "proc", 0, NULL);
  run("/answers", NULL);
  const char *modes[] = {"epoll", "fifo", "stop", "alarm", "write"};
  for (size_t i = 0; i < sizeof modes / sizeof *modes; i++) {
    char mode[32];
    snprintf(mode, sizeof mode, "R1=a%s", modes[i]);
    int status = run("/launcher",
                     (char *[]){"R0=a/traced", mode, "R2=d/", "R3=f/report", "R4=t/trace", NULL});
    printf("%s: %d%s%s\n", modes[i], status, holds("/trace", " /traced", 9) ? ", traced" : "",
           holds("/report", "\0D\0", 3) ? ", cut" : "");
    unlink("/trace");
  }
  fflush(stdout);
  return reboot(RB_POWER_OFF);
}
