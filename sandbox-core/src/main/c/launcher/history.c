#include "history.h"

#include <sys/statfs.h>

#include "actor.h"
#include "report.h"

#define SEVERAL UINT32_MAX
#define MAX_COPIED_BYTES (512ul << 20)

static struct history *unused;
static char copies_file[PATH_MAX + 8];
static int copies = -1;
static uint64_t copied;

bool begin_histories(const char *trace, size_t most) {
  if (length_of(trace) >= PATH_MAX) return false;
  append(append(copies_file, trace), ".copies");
  unused = allocate(most * sizeof *unused);
  return unused;
}

struct history *new_history(struct history *parent) {
  unused->parent = parent;
  return unused++;
}

static void join(uint32_t *actors) {
  uint32_t actor = actor_identity();
  *actors = !*actors || *actors == actor ? actor : SEVERAL;
}

void note_entry(struct history *directory) {
  uint32_t lister = directory && directory->parent ? directory->parent->lister : 0;
  if (lister == SEVERAL || lister == actor_identity()) directory->facts |= WALKED;
}

void note_look(struct history *history, bool takes_content) {
  note_entry(history->parent);
  join(&history->looker);
  if (!takes_content) return;
  history->reader = actor_identity();
  if (history->asker == history->reader) history->asker = 0;
}

void note_status(struct history *history) {
  uint32_t actor = actor_identity();
  history->facts |= STATED;
  if (history->reader == actor) return;
  if (history->asker && history->asker != actor) history->facts |= TIMED;
  history->asker = actor;
}

void note_removal(struct history *history) {
  history->remover = actor_identity();
  if (history->parent) history->parent->facts |= LOST_NAME;
}

void note_listing(struct history *history) {
  history->facts |= NAMES_FOUND;
  /* Whoever lists a directory that has been emptied sees only what the command has made. */
  if (!(history->facts & LOST_NAME)) join(&history->lister);
}

bool is_swept(const struct history *history) {
  return history->remover && !history->reader && history->looker == history->remover &&
         history->parent && history->parent->lister == history->remover;
}

static uint64_t copy_link(const char *path) {
  static char target[PATH_MAX];
  long length = KERNEL(SYS_readlinkat, AT_FDCWD, path, target, sizeof target);
  long done = length > 0 ? KERNEL(SYS_write, copies, target, length) : 0;
  return done > 0 ? (uint64_t)done : 0;
}

static uint64_t copy_file(const char *path, uint64_t size) {
  int fd = open_file(path, O_RDONLY | O_NOFOLLOW | O_NONBLOCK);
  uint64_t done = 0;
  for (long more;
       done < size && (more = KERNEL(SYS_sendfile, copies, fd, NULL, size - done)) > 0;) {
    done += (uint64_t)more;
  }
  KERNEL(SYS_close, fd);
  return done;
}

/* The command may be writing to the same disk. */
static bool has_room_for(uint64_t size) {
  struct statfs disk = {0};
  return KERNEL(SYS_fstatfs, copies, &disk) < 0 || !disk.f_blocks ||
         size <= disk.f_bavail * (uint64_t)disk.f_bsize / 2;
}

void keep_copy(struct history *history, const char *path, bool is_link) {
  if (history->facts & COPIED || copied + history->size > MAX_COPIED_BYTES) return;
  if (copies < 0) copies = open_file(copies_file, O_WRONLY | O_CREAT | O_TRUNC);
  if (copies < 0 || !has_room_for(history->size)) {
    note_write_error(copies < 0 ? copies : -ENOSPC);
    return;
  }
  uint64_t done = is_link ? copy_link(path) : copy_file(path, history->size);
  history->copy = copied;
  copied += done;
  if (done == history->size) history->facts |= COPIED;
}

void stop_copying(void) {
  KERNEL(SYS_close, copies);
  copied = MAX_COPIED_BYTES + 1;
}

char *append_history(char *to, const struct history *history) {
  to = append_number(
      to, history->facts | (history->asker ? TIMED : 0) | (is_swept(history) ? SWEPT : 0));
  to = append_number(append(to, ","), history->mode);
  to = append_number(append(to, ","), history->created_mode);
  to = append_number(append(to, ","), history->copy);
  return append_number(append(to, ","), history->size);
}
