#include "paths.h"

#include <dirent.h>
#include <linux/magic.h>
#include <sys/stat.h>
#include <sys/statfs.h>
#include <time.h>
#include <unistd.h>

#include "actor.h"
#include "report.h"

#define MAX_NODES 4000000
#define TEXT_BYTES (256ul << 20)
#define BUCKETS (1 << 18)
#define MAX_LINKS 40
#define MAX_WAY 64

static struct node *nodes, **buckets, sockets;
static size_t node_count, text_used;
static char *text;
static bool full;

static char path[PATH_MAX];
static size_t path_length;

static struct seen *seen;
static long walked_process;

/* The nodes that the last walk passed. Too many of them stand for a way that may change unseen. */
static struct node *way[MAX_WAY];
static size_t way_length;

bool is_tree_full(void) { return full; }

const char *walked_path(void) { return path_length ? path : "/"; }

static uint32_t hash_of(const char *name, size_t length) {
  uint32_t hash = 2166136261u;
  for (size_t i = 0; i < length; i++) hash = (hash ^ (unsigned char)name[i]) * 16777619u;
  return hash;
}

static char *keep(const char *from, size_t length) {
  if (text_used + length >= TEXT_BYTES) {
    full = true;
    return NULL;
  }
  text_used += length + 1;
  return memcpy(text + text_used - length - 1, from, length);
}

static struct node *child_of(struct node *parent, const char *name, size_t length, bool create) {
  struct node **bucket = &buckets[(hash_of(name, length) + (size_t)parent / 8) % BUCKETS];
  for (struct node *node = *bucket; node; node = node->next) {
    if (node->parent == parent && after_prefix(name, node->name) == name + length) return node;
  }
  full |= create && node_count == MAX_NODES;
  const char *kept = create && !full ? keep(name, length) : NULL;
  if (!kept) return NULL;
  struct node *node = &nodes[node_count++];
  *node = (struct node){.parent = parent, .next = *bucket, .name = kept};
  node->flags = parent->flags & (SCRATCH | MOVED | SEARCHED);
  if (parent->history) node->history = new_history(parent->history);
  return *bucket = node;
}

struct node *abstract_socket(const char *name) {
  return child_of(&sockets, name, length_of(name), true);
}

static char look(struct stat *status) {
  if (KERNEL(SYS_newfstatat, AT_FDCWD, walked_path(), status, AT_SYMLINK_NOFOLLOW) < 0) {
    return MISSING;
  }
  mode_t mode = status->st_mode;
  return S_ISREG(mode) ? REGULAR : S_ISDIR(mode) ? DIRECTORY : S_ISLNK(mode) ? LINK : SPECIAL;
}

static bool await_settled(const struct stat *status) {
  struct timespec now = {0};
  KERNEL(SYS_clock_gettime, CLOCK_REALTIME, &now);
  uint64_t age = nanos(now) - nanos(status->st_ctim);
  uint64_t tick = clock_tick(status->st_ctim);
  if (age >= tick) return false;
  long wait = (long)(tick - age);
  struct timespec rest = {wait / SECOND, wait % SECOND};
  KERNEL(SYS_nanosleep, &rest);
  return true;
}

static void refresh(struct node *node) {
  struct stat status = {0};
  node->kind = look(&status);
  if (!node->first && (node->parent->first != DIRECTORY || !node->parent->original)) {
    node->first = MISSING;
    node->flags |= BELOW;
  } else if (!node->first) {
    if (node->kind == REGULAR && !(node->flags & SCRATCH) && await_settled(&status)) {
      node->kind = look(&status);
    }
    node->first = node->kind;
    node->inode = status.st_ino;
    node->changed = nanos(status.st_ctim);
    node->modified = nanos(status.st_mtim);
    if (node->history) {
      node->history->mode = status.st_mode & 07777;
      node->history->size = (uint64_t)status.st_size;
    }
  }
  if ((node->flags & (LINKED | WRITTEN)) == LINKED && nanos(status.st_mtim) == node->modified) {
    node->changed = nanos(status.st_ctim);
  }
  bool timed = node->kind == REGULAR || node->kind == LINK;
  node->original = node->kind == node->first &&
                   (node->kind == MISSING || (status.st_ino == node->inode &&
                                              (!timed || nanos(status.st_ctim) == node->changed)));
  /* A new file can get the number of one that was just removed. */
  if (node->history && !node->original) node->history->facts |= DEPARTED;
  if (node->history && node->history->facts & DEPARTED) node->original = false;
  if (node->kind != MISSING) node->flags |= EXISTED;
  if (!node->original && !(node->flags & (WRITTEN | MOVED | BELOW))) node->flags |= UNSTABLE;
}

static const char *target_of(struct node *link) {
  static char target[PATH_MAX];
  if (link->original && link->target) return link->target;
  long length = KERNEL(SYS_readlinkat, AT_FDCWD, path, target, sizeof target - 1);
  if (length <= 0) return NULL;
  target[length] = 0;
  if (link->original) link->target = keep(target, (size_t)length);
  return target;
}

static const char *skip_number(const char *at) {
  while (at && *at >= '0' && *at <= '9') at++;
  return at;
}

static bool is_file_with_name(const char *link) {
  struct stat status = {0};
  return KERNEL(SYS_newfstatat, AT_FDCWD, link, &status, 0) == 0 && S_ISREG(status.st_mode) &&
         status.st_nlink;
}

/*
 * Where a path goes on from a process's directory, as in /proc/self/cwd/x, or the file that it
 * leads to, as /proc/self/fd/3 does. Moves past that part.
 */
static const char *through_process(long thread, const char **rest, bool follow) {
  static char target[PATH_MAX];
  char link[96];
  const char *own = after_prefix(*rest, "proc/self/");
  if (!own) own = after_prefix(*rest, "proc/thread-self/");

  const char *other = after_prefix(*rest, "proc/");
  const char *what = own ? own : other && *skip_number(other) ? skip_number(other) + 1 : "";
  const char *end = after_prefix(what, "cwd");
  if (!end) end = after_prefix(what, "root");
  if (!end) end = skip_number(after_prefix(what, "fd/"));
  if (!end || (*end ? *end != '/' : !follow) || end - what > 32) return NULL;
  unsigned long process = own ? (unsigned long)thread : parse_number(other);
  char *tail = append(append_number(append(link, "/proc/"), process), "/");
  ((char *)memcpy(tail, what, (size_t)(end - what)))[end - what] = 0;
  long length = KERNEL(SYS_readlinkat, AT_FDCWD, link, target, sizeof target - 1);
  if (length <= 0 || (!*end && !is_file_with_name(link))) return NULL;
  target[length] = 0;
  *rest = end;
  return target;
}

long take_walked_process(void) {
  long pid = walked_process;
  walked_process = NO_PROCESS;
  return pid;
}

/* Programs read the first process's control group to learn whether they are in a container. */
static void note_process(const char *below_proc) {
  while (*below_proc == '/') below_proc++;
  if (!same_text(below_proc, "1/cgroup"))
    walked_process = *below_proc ? (long)parse_number(below_proc) : ALL_PROCESSES;
}

static bool is_named(const char *name, size_t length, const char *wanted) {
  return after_prefix(name, wanted) == name + length;
}

static struct node *ascend(struct node *node) {
  if (node == nodes) return node;
  path[path_length -= length_of(node->name) + 1] = 0;
  return node->parent;
}

static void inherit(struct node *node) {
  node->flags |= node->parent->flags & MOVED;
  if (node->parent->history) node->history->facts |= node->parent->history->facts & CLEARED;
}

static struct node *descend(struct node *parent, const char *name, size_t length, bool last) {
  /* The kernel can reach deeper than a path can name, by way of the working directory. */
  full |= path_length + length + 2 > sizeof path;
  struct node *node = full ? NULL : child_of(parent, name, length, true);
  if (!node) return NULL;
  path[path_length++] = '/';
  memcpy(path + path_length, name, length);
  path[path_length += length] = 0;
  parent->flags |= ENTERED;
  if (way_length < MAX_WAY) way[way_length++] = node;
  inherit(node);
  if (last || !node->first || node->kind == MISSING || node->flags & (WRITTEN | MOVED)) {
    refresh(node);
  }
  return node;
}

struct node *walk(long thread, const char *rest, bool follow) {
  path[path_length = 0] = 0;
  way_length = 0;
  return walk_inside(thread, nodes, rest, follow);
}

struct node *walk_inside(long thread, struct node *root, const char *rest, bool follow) {
  static char spliced[2][4 * PATH_MAX];
  struct node *node = root;
  size_t root_length = path_length;
  bool has_climbed = false;
  for (int links = 0;;) {
    while (*rest == '/') rest++;
    if (!*rest) return node;
    const char *name = rest, *target = NULL;
    while (*rest && *rest != '/') rest++;
    size_t length = (size_t)(rest - name);
    bool up = is_named(name, length, "..");
    /* In a workspace, the name that was wanted tells all, unless it was to be created. */
    if (up || (node->kind != DIRECTORY &&
               (node->kind != MISSING || !node->history || node->flags & SEARCHED)))
      mark_used(node, 0);
    /* Below a missing name the walk goes on, to tell what the command wanted. */
    if (node->kind != DIRECTORY && (node->kind != MISSING || up)) return NULL;
    has_climbed |= up && node->history && node->parent && !node->parent->history;
    if (up && node != root) node = ascend(node);
    if (up || is_named(name, length, ".")) continue;
    if (node == nodes && (is_named(name, length, "proc") || is_named(name, length, "sys"))) {
      way_length = MAX_WAY;
      if (is_named(name, length, "proc")) note_process(rest);
      rest = name;
      target = through_process(thread, &rest, follow);
    } else {
      node = descend(node, name, length, !*rest);
      if (!node) return NULL;
      if (has_climbed) node->flags |= CLIMBED;
      if (node->kind != LINK || (!*rest && !follow)) continue;
      mark_used(node, 0);
      target = target_of(node);
      node = ascend(node);
    }
    if (!target || ++links > MAX_LINKS) return NULL;
    full |= length_of(target) + length_of(rest) >= sizeof *spliced;
    if (full) return NULL;
    append(append(spliced[links % 2], target), rest);
    rest = spliced[links % 2];
    if (*rest == '/') {
      node = root;
      path[path_length = root_length] = 0;
    }
  }
}

void mark_used(struct node *node, int how) {
  /* After a chmod, a touch or an append, a file still has what it held. */
  if (!node->history && node->flags & AMENDED && node->kind == REGULAR)
    node->flags |= (uint32_t)how;
  if (!node->original || (node->history && node->history->facts & (CLEARED | PROVIDED))) return;
  node->flags |= (uint32_t)(USED | how);
  if (node->history) note_look(node->history, how & (READ | AMENDED));
}

static void prepare_change(struct node *node) {
  struct history *history = node->history;
  bool is_forced = history->facts & CLEARED &&
                   (actor_intent() == REMOVES_FILES || actor_intent() == REMOVES_TREES);
  if (node->parent->kind == MISSING && !is_forced) mark_used(node->parent, 0);
  if ((node->kind == MISSING || node->original) && node->parent->flags & LISTED)
    history->facts |= AFTER_LISTING;
  if (!node->original || !(node->flags & USED) || is_swept(history)) return;
  if (node->kind == REGULAR || node->kind == LINK) keep_copy(history, path, node->kind == LINK);
}

void share_seen(struct seen *table) {
  seen = table;
  seen->epoch = 1;
}

/* In a workspace, and at a jar that is reported on, it also counts who looks. */
void offer_as_seen(const struct node *node, const char *spelt, enum sight sight, bool follows) {
  if (!seen || *spelt != '/' || way_length == MAX_WAY || node->kind == SPECIAL) return;
  for (size_t i = 0; i < way_length; i++) {
    if (way[i]->history || !way[i]->original ||
        way[i]->flags & (WRITTEN | MOVED | UNSTABLE | REPORTED))
      return;
  }
  for (size_t i = 0; i < way_length; i++) way[i]->flags |= ON_SEEN_WAY;
  uint64_t identity = node->kind == MISSING
                          ? NO_FILE
                          : identity_of(node->inode, node->changed, node->kind == DIRECTORY);
  add_seen(seen, seen_entry(seen, spelt, sight, follows, identity));
}

void mark_written(struct node *node, int how) {
  if ((node->flags & (ON_SEEN_WAY | WRITTEN)) == ON_SEEN_WAY)
    __atomic_add_fetch(&seen->epoch, 1, __ATOMIC_SEQ_CST);
  if (node->history && node != nodes) prepare_change(node);
  if (!(node->flags & WRITTEN) && node->kind != MISSING && node != nodes) {
    node->parent->names -= hash_of(node->name, length_of(node->name));
  }
  node->flags |= (uint32_t)(WRITTEN | how);
}

static uint32_t sum_of_names(struct node *directory) {
  static _Alignas(8) char entries[32768];
  uint32_t sum = 0;
  int fd = open_file(walked_path(), O_RDONLY | O_DIRECTORY);
  for (long size; (size = KERNEL(SYS_getdents64, fd, entries, sizeof entries)) > 0;) {
    for (long at = 0; at < size;) {
      const struct dirent64 *entry = (const void *)(entries + at);
      size_t length = length_of(entry->d_name);
      const struct node *child = child_of(directory, entry->d_name, length, false);
      if (!child || !(child->flags & WRITTEN)) sum += hash_of(entry->d_name, length);
      at += entry->d_reclen;
    }
  }
  KERNEL(SYS_close, fd);
  return sum;
}

void mark_listed(struct node *node) {
  if (node->kind != DIRECTORY) return;
  if (node->history) note_entry(node->history);
  if (node->history && node->history->facts & CLEARED) return;
  if (node->history) note_listing(node->history);
  if (node->flags & LISTED) return;
  node->flags |= LISTED;
  if (!(node->flags & SCRATCH)) node->names = sum_of_names(node);
}

void mark_uprooted(struct node *node) {
  node->history->facts |= UPROOTED;
  mark_listed(node);
  if (!node->original) return;
  _Alignas(8) char entries[1024] = {0};
  int fd = open_file(walked_path(), O_RDONLY | O_DIRECTORY);
  full |= fd < 0;
  for (long size; (size = KERNEL(SYS_getdents64, fd, entries, sizeof entries)) > 0;) {
    for (long at = 0; at < size;) {
      const struct dirent64 *entry = (const void *)(entries + at);
      at += entry->d_reclen;
      if (same_text(entry->d_name, ".") || same_text(entry->d_name, "..")) continue;
      struct node *child = descend(node, entry->d_name, length_of(entry->d_name), true);
      if (!child) break;
      mark_used(child, READ);
      mark_written(child, 0);
      if (child->kind == DIRECTORY) mark_uprooted(child);
      ascend(child);
    }
  }
  KERNEL(SYS_close, fd);
}

bool create_tree(char *const *scratch) {
  nodes = allocate(MAX_NODES * sizeof *nodes);
  buckets = allocate(BUCKETS * sizeof *buckets);
  text = allocate(TEXT_BYTES);
  if (!nodes || !buckets || !text) return false;
  nodes[node_count++] = (struct node){.name = "", .first = DIRECTORY, .kind = DIRECTORY};
  nodes->original = true;
  for (; *scratch; scratch++) {
    struct node *node = walk(0, *scratch, true);
    if (node) node->flags |= SCRATCH;
  }
  for (size_t i = 0; i < node_count; i++) nodes[i].flags &= SCRATCH;
  return true;
}

bool watch_workspace(const char *directory, const char *trace) {
  struct node *top = walk(0, directory, true);
  if (!top || !begin_histories(trace, MAX_NODES)) return false;
  top->history = new_history(NULL);
  return true;
}

void expect_searches(char *const *classpath) {
  for (; *classpath; classpath++) {
    struct node *node = walk(0, *classpath, true);
    if (node && node->kind == DIRECTORY) node->flags |= SEARCHED;
    if (node && node->kind == REGULAR) node->flags |= REPORTED;
  }
}

static void go_to(const struct node *node) {
  if (node == nodes) {
    path[path_length = 0] = 0;
    return;
  }
  go_to(node->parent);
  path_length = (size_t)(append(append(path + path_length, "/"), node->name) - path);
}

/* In memory, a write through a mapping leaves a file's times as they are. This moves one of them.
 */
static void assume_mapped_write(struct node *node) {
  struct statfs system = {0};
  struct stat status = {0};
  KERNEL(SYS_statfs, walked_path(), &system);
  if ((system.f_type != TMPFS_MAGIC && system.f_type != RAMFS_MAGIC &&
       system.f_type != HUGETLBFS_MAGIC) ||
      look(&status) != REGULAR || KERNEL(SYS_faccessat, AT_FDCWD, path, W_OK) < 0)
    return;
  KERNEL(SYS_fchmodat, AT_FDCWD, path, status.st_mode & 07777);
  node->flags |= CHANGED;
}

static void conclude(struct node *node) {
  if (node->flags & MAPPABLE) assume_mapped_write(node);
  if (node->flags & LINKED) refresh(node);
  if (node->flags & (WRITTEN | MOVED) && node != nodes) {
    refresh(node);
    if (!node->original) node->flags |= CHANGED;
  }
  if ((node->flags & (LISTED | SCRATCH | MOVED)) == LISTED && node->kind == DIRECTORY) {
    struct stat status = {0};
    look(&status);
    /* From here on, the plugin notices a change by the time. */
    node->changed = nanos(status.st_ctim);
    if (sum_of_names(node) != node->names) node->flags |= UNSTABLE;
  }
}

/* Once the command has made a directory, what it looks for there counts by name again. */
static bool is_below_written(const struct node *node) {
  for (; node->first == MISSING; node = node->parent) {
    if (node->flags & (WRITTEN | MOVED)) return true;
  }
  return false;
}

bool write_tree(const char *file) {
  static struct output out;
  out.fd = open_file(file, O_WRONLY | O_CREAT | O_TRUNC);
  for (struct node *node = nodes; out.fd >= 0 && node < nodes + node_count; node++) {
    if (node->parent == &sockets) continue;
    if ((node->flags & (SEARCHED | BELOW | WRITTEN | MOVED | EXISTED)) == (SEARCHED | BELOW) &&
        !is_below_written(node))
      continue;
    if (node->history && node != nodes) inherit(node);
    bool has_news = node->history && node->history->facts & (WIPED | UNLINKED | WALKED);
    if (!(node->flags & (USED | LISTED | WRITTEN)) && !has_news) continue;
    go_to(node);
    conclude(node);
    char head[200] = {node->first, ' '}, *end = head + 2;
    end = append(append_number(end, node->flags), " ");
    end = append(append_number(end, node->inode), " ");
    end = append(append_number(end, node->changed), " ");
    end = append(append_number(end, node->modified), " ");
    append(node->history ? append_history(end, node->history) : append(end, "-"), " ");
    put_bytes(&out, head, length_of(head));
    put_bytes(&out, walked_path(), length_of(walked_path()) + 1);
  }
  if (out.fd >= 0) flush(&out);
  return out.fd >= 0;
}
