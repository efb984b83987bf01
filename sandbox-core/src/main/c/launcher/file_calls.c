#include "file_calls.h"

#include "actor.h"
#include "attributes.h"
#include "caller.h"
#include "program.h"
#include "read_list.h"

enum { NO_REPLACE = 1, EXCHANGE = 2, RESOLVE_IN_ROOT = 0x10, LOADER_BYTES = 256 * 1024 };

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
  if (!(flags & O_EXCL) && flags & O_TRUNC && flags & O_CREAT) provide(node, 0, mode);
  if (flags & O_APPEND && !(flags & O_TRUNC)) node->history->facts |= APPENDED;
}

/* Such a call ends the same whether or not the file is there, and tells nothing about it. */
static bool opens_as_log(uint64_t flags, uint64_t mode) {
  uint64_t telling = O_ACCMODE | O_APPEND | O_CREAT | O_TRUNC | O_EXCL | O_PATH;
  return (flags & telling) == (O_WRONLY | O_APPEND | O_CREAT) && (mode & 07777) == 0666;
}

static struct node *no_log(struct node *node) {
  if (node && node->history) node->history->facts |= NO_LOG;
  return node;
}

static void observe_open(struct node *node, uint64_t flags, uint64_t mode) {
  bool creates = flags & O_CREAT && node->kind == MISSING;
  if (flags & O_PATH || node->kind == DIRECTORY) {
    mark_used(node, 0);
    return;
  }
  if (node->history) add_open_to_history(node, flags, mode);
  if (flags & O_EXCL || !(flags & O_TRUNC && flags & O_CREAT)) {
    mark_used(node, flags & O_TRUNC || (flags & O_EXCL && flags & O_CREAT) ? 0
                    : (flags & O_ACCMODE) == O_WRONLY                      ? AMENDED
                                                                           : READ);
  }
  if ((flags & O_ACCMODE) != O_RDONLY || creates || flags & O_TRUNC) mark_written(node, 0);
  if ((flags & O_ACCMODE) == O_RDWR && node->original && node->kind == REGULAR)
    node->flags |= MAPPABLE;
}

/* Each is the last to be walked when it is marked. */
static struct node *move_source(const struct call *call, const __u64 *values, uint64_t flags) {
  return no_log(argument(call, values, 0, call->effect == HARD_LINK && flags & AT_SYMLINK_FOLLOW));
}

static struct node *move_target(const struct call *call, const __u64 *values) {
  return no_log(argument(call, values, call->directory == NONE ? 1 : 2, false));
}

static void mark_renamed(struct node *node, bool trees) {
  mark_used(node, READ);
  if (node->history && node->kind == DIRECTORY) mark_uprooted(node);
  mark_written(node, trees ? MOVED : 0);
}

void observe_move(const struct call *call, const __u64 *values, uint64_t flags) {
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
  if (from && !renames) mark_used(from, READ | LINKED | TAKEN_WHOLE);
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
static void add_to_history(struct node *node, enum effect effect, bool follows, uint64_t mode) {
  if ((effect == REMOVE || (effect == STATUS && !follows)) && !ends_in_dots()) {
    enum intent intent = actor_intent();
    if (intent == REMOVES_TREES) clear(node, WIPED);
    if (intent == REMOVES_FILES && node->kind != DIRECTORY) clear(node, UNLINKED);
  }
  if (effect == MAKE_DIRECTORY && (node->kind == DIRECTORY || node->kind == MISSING) &&
      actor_intent() == PROVIDES_DIRECTORIES) {
    provide(node, AS_DIRECTORY, mode);
  }
  if (effect == ALTER) node->history->facts |= ALTERED;
  if (effect == STATUS && actor_intent() == COMPARES_TIMES) node->history->facts |= COMPARED;
  /* Only an empty directory can be removed. */
  if (effect == REMOVE) mark_listed(node);
  if (!node->original || node->history->facts & (CLEARED | PROVIDED)) return;
  if (effect == STATUS) note_status(node->history);
  if (effect == REMOVE) note_removal(node->history);
}

static void observe_plain(struct node *node, enum effect effect, bool follows, uint64_t mode) {
  if (node->history) add_to_history(node, effect, follows, mode);
  mark_used(node, effect == ALTER ? AMENDED : 0);
  if (effect != STATUS && effect != TEST) mark_written(node, 0);
  if (!(node->flags & WRITTEN)) node->flags |= TESTED;
}

static uint64_t attribute_name(const struct call *call, const __u64 *values) {
  return values[call->flags == NONE ? 1 : call->flags + 1];
}

static struct node *argument_in_root(const __u64 *values, bool follow) {
  struct node *root = read_text(name, values[1]) ? resolve((int)values[0], "", true) : NULL;
  return root ? walk_inside(0, root, name, follow) : NULL;
}

/* The loader is small, and has the name of its cache beside its code. */
static bool is_loader_at_its_cache(const struct call *call, const struct seccomp_data *data,
                                   uint64_t flags) {
  return call->effect == OPEN && flags == O_CLOEXEC && same_text(name, "/etc/ld.so.cache") &&
         data->args[call->path] - data->instruction_pointer < LOADER_BYTES;
}

/* Only one JVM reports. Any other program may even use the size of a jar that it asks about. */
static void note_who_looks(struct node *jar) {
  static uint32_t first;
  if (!first) first = actor_identity();
  if (first != actor_identity()) jar->flags |= TAKEN_WHOLE;
}

bool observe_path(const struct call *call, const struct seccomp_data *data, uint64_t flags) {
  const __u64 *values = data->args;
  bool in_root = false;
  bool opens = call->effect == OPEN || call->effect == OPEN_HOW;
  uint64_t mode = values[(opens ? call->flags : call->path) + 1];
  if (call->effect == OPEN_HOW) {
    uint64_t how[3];
    if (!read_memory(how, values[call->flags], sizeof how)) return false;
    flags = how[0];
    mode = how[1];
    in_root = how[2] & RESOLVE_IN_ROOT;
  }
  bool stays = opens ? flags & O_NOFOLLOW || (flags & O_EXCL && flags & O_CREAT)
                     : flags & AT_SYMLINK_NOFOLLOW;
  bool follows = call->follows && !stays;
  struct node *node =
      in_root ? argument_in_root(values, follows) : argument(call, values, 0, follows);
  if (!node) return opens;
  if (node->flags & REPORTED) note_who_looks(node);
  if (!opens || !opens_as_log(flags, mode)) no_log(node);
  if (node->kind == DIRECTORY && (opens || call->effect == STATUS)) node->flags |= STATED_DIRECTORY;
  /* A scratch name that is asked for only once is often about to be written, which would end all
   * entries. */
  bool may_repeat = (node->flags & USED || !(node->flags & SCRATCH)) && !in_root;
  if (opens || call->effect == OVERWRITE) {
    observe_open(node, opens ? flags : O_WRONLY | O_CREAT | O_TRUNC, mode);
    if (is_loader_at_its_cache(call, data, flags)) return false;
    bool is_reported = node->flags & REPORTED && call->directory != NONE &&
                       (int)values[call->directory] == REPORTED_DIRECTORY;
    if (node->kind == REGULAR && opens && (flags & O_ACCMODE) != O_WRONLY) {
      mark_consulted(node);
      if (!is_reported) node->flags |= TAKEN_WHOLE;
    }
    if (may_repeat && call->effect == OPEN && only_reads(flags))
      offer_as_seen(node, name, SEES_CONTENT, follows);
    return node->kind == SPECIAL && !same_text(walked_path(), "/dev/null");
  }
  if (call->effect == LIST) {
    mark_listed(node);
    if (!(node->flags & TAKEN_WHOLE) && (node->history || actor_intent() != RESOLVES_MODULES))
      node->flags |= TAKEN_WHOLE;
  } else if (call->effect == EXECUTE) {
    observe_program(node);
  } else if (call->effect == GET_ATTRIBUTE || call->effect == LIST_ATTRIBUTES) {
    observe_attributes(node, call->effect == GET_ATTRIBUTE ? attribute_name(call, values) : 0);
  } else if (call->effect == SET_ATTRIBUTE) {
    observe_new_attribute(node, attribute_name(call, values));
    observe_plain(node, ALTER, follows, 0);
  } else {
    observe_plain(node, call->effect, follows, mode);
    if (may_repeat && (call->effect == STATUS || call->effect == TEST))
      offer_as_seen(node, name, call->effect == STATUS ? SEES_STATUS : SEES_PRESENCE, follows);
  }
  return false;
}
