/*
 * Stands in for macOS's sandbox-exec on Linux, by mapping the rules of a profile onto Landlock.
 * It knows only the forms that the plugin writes, and refuses any other with exit code 65.
 */
#define _GNU_SOURCE
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { CREATE_RULESET = 444, ADD_RULE, RESTRICT_SELF };
enum { READS = 0xc, WRITES = 0x3ff2, OF_FILES = 0x6, MAX_RULES = 512 };

static struct rule {
  const char *path;
  uint64_t rights;
  bool allows;
} rules[MAX_RULES];
static int count, ruleset;

static bool holds(const char *directory, const char *path) {
  size_t length = strlen(directory);
  return length == 1 ||
         (!strncmp(directory, path, length) && (!path[length] || path[length] == '/'));
}

/* Landlock can only grant, so a directory that holds a refused path is granted child by child. */
static void grant(const char *path, uint64_t rights) {
  bool allows = true, is_mixed = false;
  for (int i = 0; i < count; i++) {
    if (rules[i].rights == rights && holds(rules[i].path, path)) allows = rules[i].allows;
  }
  for (int i = 0; i < count; i++) {
    is_mixed |= rules[i].rights == rights && rules[i].allows != allows &&
                holds(path, rules[i].path) && strcmp(path, rules[i].path);
  }
  DIR *directory = is_mixed ? opendir(path) : NULL;
  for (struct dirent *child; directory && (child = readdir(directory));) {
    char below[PATH_MAX];
    snprintf(below, sizeof below, "%s/%s", path[1] ? path : "", child->d_name);
    if (strcmp(child->d_name, ".") && strcmp(child->d_name, "..")) grant(below, rights);
  }
  if (directory) closedir(directory);
  struct stat status;
  int fd = allows && !is_mixed ? open(path, O_PATH | O_NOFOLLOW) : -1;
  if (fd < 0 || fstat(fd, &status) < 0) return;
  struct __attribute__((packed)) {
    uint64_t rights;
    int32_t fd;
  } beneath = {S_ISDIR(status.st_mode) ? rights : rights & OF_FILES, fd};
  syscall(ADD_RULE, ruleset, 1, &beneath, 0);
  close(fd);
}

static void close_network(void) {
  struct sock_filter filter[] = {
      BPF_STMT(BPF_LD | BPF_W | BPF_ABS, 0),
      BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_socket, 0, 1),
      BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EPERM),
      BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
  };
  syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER, 0, &(struct sock_fprog){4, filter});
}

/* A rule for a link, or with a slash at its end, would do nothing on macOS. */
static const char *parameter(char **arguments, const char *name) {
  for (char real[PATH_MAX]; !strncmp(*arguments, "-D", 2); arguments++) {
    const char *path = *arguments + 3 + strlen(name);
    if (!strncmp(*arguments + 2, name, strlen(name)) && path[-1] == '=' &&
        (!realpath(path, real) || !strcmp(real, path)))
      return path;
  }
  exit(65);
}

int main(int argument_count, char **arguments) {
  if (argument_count < 5 || strcmp(arguments[1], "-p")) return 64;
  prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
  for (char *line = strtok(arguments[2], "\n"); line; line = strtok(NULL, "\n")) {
    char verb[8], operation[32], name[32];
    if (sscanf(line, "(%7s %31s (subpath (param \"%31[^\"]\")))", verb, operation, name) == 3) {
      bool writes = !strcmp(operation, "file-write*");
      if (count == MAX_RULES || (!writes && strcmp(operation, "file-read-data"))) return 65;
      rules[count++] = (struct rule){parameter(arguments + 3, name), writes ? WRITES : READS,
                                     !strcmp(verb, "allow")};
    } else if (!strcmp(line, "(deny file-write*)")) {
      rules[count++] = (struct rule){"/", WRITES, false};
    } else if (!strcmp(line, "(deny network*)")) {
      close_network();
    } else if (strcmp(line, "(version 1)") && strcmp(line, "(allow default)")) {
      return 65;
    }
  }
  ruleset = syscall(CREATE_RULESET, &(uint64_t){READS | WRITES}, sizeof(uint64_t), 0);
  grant("/", READS);
  grant("/", WRITES);
  if (ruleset < 0 || syscall(RESTRICT_SELF, ruleset, 0) < 0) return 71;
  close(ruleset);
  while (*arguments && strcmp(*arguments, "--")) arguments++;
  return *arguments ? execvp(arguments[1], arguments + 1) : 64;
}
