#include "calls.h"

#include <elf.h>
#include <sched.h>
#include <sys/socket.h>
#include <sys/stat.h>

#include "actor.h"
#include "blind_spot.h"
#include "caller.h"
#include "family.h"
#include "peers.h"
#include "report.h"

enum { FACCESSAT2 = 439, FCHMODAT2 = 452, MOVE_MOUNT = 429 };
enum { NONE = -1, NO_REPLACE = 1, EXCHANGE = 2, MAX_INTERPRETERS = 5 };

enum effect {
  OPEN,
  OPEN_HOW,
  STATUS,
  TEST,
  LIST,
  EXECUTE,
  OVERWRITE,
  MAKE_DIRECTORY,
  CREATE,
  ALTER,
  REMOVE,
  RENAME,
  HARD_LINK,
  CONNECT,
  BIND,
  SEND,
  SEND_MANY,
  SIGNAL,
  REMOUNT,
  SOCKET,
  NAMESPACE,
};

/* Each number is the place of an argument. A second path follows the first in the same way. */
struct call {
  short number;
  signed char effect, directory, path, flags;
  bool follows;
};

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

static bool privileges_dropped, wanted_namespace;

void note_privileges_dropped(void) { privileges_dropped = true; }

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

static const struct call *find_call(long number) {
  for (size_t i = 0; i < CALL_COUNT; i++) {
    if (calls[i].number == number) return &calls[i];
  }
  return NULL;
}

bool is_trapped(long number) { return find_call(number); }

/* The last argument that was read, as the caller spelt it. */
static char name[PATH_MAX];

/* rm looks at such a name, and then refuses it. */
static bool ends_in_dots(void) {
  const char *last = name;
  for (const char *at = name; *at; at++) {
    if (at[0] == '/' && at[1] && at[1] != '/') last = at + 1;
  }
  const char *rest = after_prefix(last, after_prefix(last, "..") ? ".." : ".");
  return rest && (!*rest || *rest == '/');
}

static struct node *argument(const struct call *call, const __u64 *values, int shift, bool follow) {
  uint64_t address = call->path == NONE ? 0 : values[call->path + shift];
  *name = 0;
  if (address && !read_text(name, address)) return NULL;
  /* That is fstat, of a file that was opened in sight. */
  if (!*name && (call->effect == STATUS || call->effect == TEST || call->directory == NONE))
    return NULL;
  return resolve(call->directory == NONE ? AT_FDCWD : (int)values[call->directory + shift], name,
                 follow);
}

/* The kernel opens a script's interpreter and a program's loader with no call. */
static bool read_interpreter(int fd, char found[PATH_MAX]) {
  union {
    Elf64_Ehdr elf;
    char line[257];
  } head = {0};
  KERNEL(SYS_read, fd, head.line, sizeof head.line - 1);
  if (after_prefix(head.line, "#!")) {
    append(found, first_word(head.line + 2));
    return *found;
  }
  if (!after_prefix(head.line, ELFMAG) || head.elf.e_ident[EI_CLASS] != ELFCLASS64) return false;
  for (size_t i = 0; i < head.elf.e_phnum; i++) {
    Elf64_Phdr part = {0};
    KERNEL(SYS_pread64, fd, &part, sizeof part, head.elf.e_phoff + i * sizeof part);
    if (part.p_type == PT_INTERP && part.p_filesz < PATH_MAX) {
      found[part.p_filesz] = 0;
      return KERNEL(SYS_pread64, fd, found, part.p_filesz, part.p_offset) > 0;
    }
  }
  return false;
}

static void observe_program(struct node *node) {
  static char interpreter[PATH_MAX];
  for (int depth = 0; node && depth <= MAX_INTERPRETERS; depth++) {
    bool known = node->original && node->flags & RUN;
    mark_used(node, READ | RUN);
    if (known || node->kind != REGULAR) return;
    struct stat status = {0};
    KERNEL(SYS_newfstatat, AT_FDCWD, walked_path(), &status, 0);
    if (privileges_dropped && status.st_mode & (S_ISUID | S_ISGID)) {
      note_blind_spot(SETUID, node->name);
    }
    int fd = open_file(walked_path(), O_RDONLY);
    bool interpreted = fd >= 0 && read_interpreter(fd, interpreter);
    KERNEL(SYS_close, fd);
    node = interpreted ? resolve(AT_FDCWD, interpreter, true) : NULL;
  }
}

/* What the command does next owes nothing to whether the name was there, only to its permissions.
 */
static void provide(struct node *node, enum fact kind, uint64_t mode) {
  if (!node->original || node->flags & USED || node->history->facts & (CLEARED | PROVIDED)) return;
  node->history->facts |= PROVIDED | kind;
  node->history->created_mode = (uint16_t)(mode & 0777 & ~actor_umask());
}

static void clear(struct node *node, enum fact how) {
  if (!(node->history->facts & CLEARED)) node->history->facts |= CLEARED | how;
}

static void add_open_to_history(struct node *node, uint64_t flags, uint64_t mode) {
  if (flags & O_EXCL) {
    mark_used(node, 0);
  } else if (flags & O_TRUNC && flags & O_CREAT) {
    provide(node, 0, mode);
  }
  if (flags & O_APPEND && !(flags & O_TRUNC)) node->history->facts |= APPENDED;
}

static void observe_open(struct node *node, uint64_t flags, uint64_t mode) {
  bool creates = flags & O_CREAT && node->kind == MISSING;
  if (flags & O_PATH || node->kind == DIRECTORY) {
    mark_used(node, 0);
    return;
  }
  if (node->history) add_open_to_history(node, flags, mode);
  if (flags & O_EXCL ? !creates : !(flags & O_TRUNC && flags & O_CREAT)) {
    mark_used(node, flags & (O_TRUNC | O_EXCL)        ? 0
                    : (flags & O_ACCMODE) == O_WRONLY ? AMENDED
                                                      : READ);
  }
  if ((flags & O_ACCMODE) != O_RDONLY || creates || flags & O_TRUNC) mark_written(node, 0);
}

/* Each is the last to be walked when it is marked. */
static struct node *move_source(const struct call *call, const __u64 *values, uint64_t flags) {
  return argument(call, values, 0, call->effect == HARD_LINK && flags & AT_SYMLINK_FOLLOW);
}

static struct node *move_target(const struct call *call, const __u64 *values) {
  return argument(call, values, call->directory == NONE ? 1 : 2, false);
}

static void mark_renamed(struct node *node, bool trees) {
  mark_used(node, READ);
  if (node->history && node->kind == DIRECTORY) mark_uprooted(node);
  mark_written(node, trees ? MOVED : 0);
}

static void observe_move(const struct call *call, const __u64 *values, uint64_t flags) {
  bool renames = call->effect == RENAME, swaps = renames && flags & EXCHANGE;
  struct node *to = renames && flags & NO_REPLACE ? move_target(call, values) : NULL;
  if (to && to->kind != MISSING) {
    /* The call fails. That is how mv finds out that it is to move into a directory. */
    mark_used(to, 0);
    return;
  }
  struct node *from = move_source(call, values, flags);
  bool trees = swaps || (renames && from && from->kind == DIRECTORY);
  if (from && renames) mark_renamed(from, trees);
  if (from && !renames) mark_used(from, READ | LINKED);
  to = move_target(call, values);
  if (to && swaps) mark_renamed(to, true);
  if (!to || swaps) return;
  bool replaces_file = !trees && from && from->kind != MISSING && to->kind != DIRECTORY;
  if (!renames || flags || (to->history && !replaces_file)) mark_used(to, 0);
  if (to->history && trees) mark_listed(to);
  mark_written(to, trees ? MOVED : 0);
  if (to->history && renames && !flags && replaces_file) clear(to, UNLINKED);
}

/* For a call that neither opens nor moves, before the name is marked. */
static void add_to_history(struct node *node, const struct call *call, bool follows,
                           uint64_t mode) {
  if ((call->effect == REMOVE || (call->effect == STATUS && !follows)) && !ends_in_dots()) {
    enum intent intent = actor_intent();
    if (intent == REMOVES_TREES) clear(node, WIPED);
    if (intent == REMOVES_FILES && node->kind != DIRECTORY) clear(node, UNLINKED);
  }
  if (call->effect == MAKE_DIRECTORY && (node->kind == DIRECTORY || node->kind == MISSING) &&
      actor_intent() == PROVIDES_DIRECTORIES) {
    provide(node, AS_DIRECTORY, mode);
  }
  if (call->effect == ALTER) node->history->facts |= ALTERED;
  if (call->effect == STATUS && actor_intent() == COMPARES_TIMES) node->history->facts |= COMPARED;
  /* Only an empty directory can be removed. */
  if (call->effect == REMOVE) mark_listed(node);
  if (!node->original || node->history->facts & (CLEARED | PROVIDED)) return;
  if (call->effect == STATUS) note_status(node->history);
  if (call->effect == REMOVE) note_removal(node->history);
}

static bool observe_path(const struct call *call, const __u64 *values, uint64_t flags) {
  bool opens = call->effect == OPEN || call->effect == OPEN_HOW;
  uint64_t mode = values[(opens ? call->flags : call->path) + 1];
  if (call->effect == OPEN_HOW) {
    uint64_t how[2];
    if (!read_memory(how, values[call->flags], sizeof how)) return false;
    flags = how[0];
    mode = how[1];
  }
  bool stays = opens ? flags & O_NOFOLLOW || (flags & O_EXCL && flags & O_CREAT)
                     : flags & AT_SYMLINK_NOFOLLOW;
  struct node *node = argument(call, values, 0, call->follows && !stays);
  if (!node) return opens;
  if (opens || call->effect == OVERWRITE) {
    observe_open(node, opens ? flags : O_WRONLY | O_CREAT | O_TRUNC, mode);
    return node->kind == SPECIAL && !same_text(walked_path(), "/dev/null");
  }
  if (call->effect == LIST) {
    mark_listed(node);
  } else if (call->effect == EXECUTE) {
    observe_program(node);
  } else {
    if (node->history) add_to_history(node, call, call->follows && !stays, mode);
    mark_used(node, call->effect == ALTER ? AMENDED : 0);
    if (call->effect != STATUS && call->effect != TEST) mark_written(node, 0);
    if (!(node->flags & WRITTEN)) node->flags |= TESTED;
  }
  return false;
}

bool observe_call(long caller, const struct seccomp_data *data) {
  const struct call *call = find_call(data->nr);
  if (data->arch != OWN_ARCHITECTURE || data->nr >= X32_CALLS) note_blind_spot(OTHER_ABI, "");
  if (!call || data->arch != OWN_ARCHITECTURE) return false;
  set_caller(caller);
  set_actor(caller);
  const __u64 *values = data->args;
  uint64_t flags = call->flags == NONE ? 0 : (uint32_t)values[call->flags];
  switch (call->effect) {
    case CONNECT:
    case BIND:
      observe_address(values[call->path], (uint32_t)values[call->path + 1], call->effect == BIND);
      return call->effect == CONNECT;
    case SEND:
    case SEND_MANY:
      observe_messages(values[call->path], call->effect == SEND ? 1 : (uint32_t)values[2]);
      return true;
    case SIGNAL:
      if ((int)values[1] && is_outsider((int)values[0])) note_contact("another process");
      return false;
    case SOCKET:
      note_network_wanted();
      return false;
    case NAMESPACE:
      wanted_namespace = true;
      return false;
    case REMOUNT:
      note_blind_spot(OTHER_MOUNTS, "");
      return false;
    case RENAME:
    case HARD_LINK:
      observe_move(call, values, flags);
      return false;
    case EXECUTE:
      observe_path(call, values, flags);
      forget_actor(caller);
      return false;
    default:
      return observe_path(call, values, flags);
  }
}

void report_calls(const char *file) {
  enum blind_spot blind_spot = first_blind_spot();
  bool started = blind_spot == SEES_ALL || blind_spot > LISTENER_TAKEN;
  if (started && !write_tree(file)) return;
  if (is_tree_full()) blind_spot = TOO_MANY_PATHS;
  report_number('F', blind_spot_subject(), blind_spot);
  report_peers();
  if (wanted_namespace) report_number('U', "", 0);
}
