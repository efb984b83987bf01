#include <linux/capability.h>
#include <sys/prctl.h>
#include <sys/stat.h>

#include "restrict.h"

/* Spelt out, so that the build does not need recent kernel headers. */
enum { CREATE_RULESET = 444, ADD_RULE = 445, RESTRICT_SELF = 446 };
enum { ASK_VERSION = 1, RULE_PATH_BENEATH = 1 };
enum {
  EXECUTE = 1,
  WRITE_FILE = 2,
  READ_FILE = 4,
  READ_DIR = 8,
  REFER = 1 << 13,
  TRUNCATE = 1 << 14
};
enum { SCOPE_ABSTRACT_SOCKETS = 1, SCOPE_SIGNALS = 2 };
#define FIRST_VERSION_RIGHTS ((1 << 13) - 1)
#define FILE_RIGHTS (EXECUTE | WRITE_FILE | READ_FILE | TRUNCATE)

struct ruleset {
  uint64_t files, network, scopes;
};

struct __attribute__((packed)) path_rule {
  uint64_t rights;
  int32_t fd;
};

long landlock_version(void) { return KERNEL(CREATE_RULESET, NULL, 0, ASK_VERSION); }

/* A path that cannot be granted stays closed. */
static void grant(long ruleset, char *const *paths, uint64_t rights) {
  for (; *paths; paths++) {
    struct stat status = {0};
    struct path_rule rule = {rights, open_file(*paths, O_PATH | O_NOFOLLOW)};
    if (rule.fd < 0) continue;
    KERNEL(SYS_fstat, rule.fd, &status);
    if (!S_ISDIR(status.st_mode)) rule.rights &= FILE_RIGHTS;
    if (!S_ISLNK(status.st_mode)) KERNEL(ADD_RULE, ruleset, RULE_PATH_BENEATH, &rule, 0);
    KERNEL(SYS_close, rule.fd);
  }
}

/* With its capabilities, root could read the environment of processes outside. */
static long drop_capabilities(void) {
  for (int capability = 0; KERNEL(SYS_prctl, PR_CAPBSET_DROP, capability) == 0;) capability++;
  struct __user_cap_header_struct header = {.version = _LINUX_CAPABILITY_VERSION_3};
  struct __user_cap_data_struct none[2] = {{0}};
  return KERNEL(SYS_capset, &header, none);
}

long apply_landlock(const struct request *request) {
  long version = landlock_version();
  if (version < 0) return version;
  struct ruleset handled = {
      .files = FIRST_VERSION_RIGHTS | (version >= 2 ? REFER : 0) | (version >= 3 ? TRUNCATE : 0),
  };
  if (version >= 6) {
    handled.scopes = SCOPE_SIGNALS | (request->close_network ? SCOPE_ABSTRACT_SOCKETS : 0);
  }
  long ruleset = KERNEL(CREATE_RULESET, &handled, sizeof handled, 0);
  if (ruleset < 0) return ruleset;
  grant(ruleset, request->readable, EXECUTE | READ_FILE | READ_DIR);
  grant(ruleset, request->writable, handled.files);
  long result = drop_capabilities();
  if (result == 0) result = KERNEL(SYS_prctl, PR_SET_NO_NEW_PRIVS, 1);
  if (result == 0) result = KERNEL(RESTRICT_SELF, ruleset, 0);
  KERNEL(SYS_close, ruleset);
  return result;
}
