#include "read_list.h"

#include "report.h"

#define PAUSE_NANOS 10000000

static struct output out;
static bool is_open;
static int64_t published;

void begin_read_list(const char *trace) {
  char file[PATH_MAX + 8];
  if (length_of(trace) >= PATH_MAX) return;
  append(append(file, trace), ".read");
  out.fd = open_file(file, O_WRONLY | O_CREAT | O_TRUNC);
  is_open = out.fd >= 0;
}

void mark_consulted(struct node *node) {
  if (is_open && node->kind == REGULAR && node->original &&
      !(node->flags & (CONSULTED | SCRATCH | WRITTEN))) {
    char head[48];
    append(append_number(append(append_number(head, node->inode), " "), node->changed), " ");
    put_bytes(&out, head, length_of(head));
    put_bytes(&out, walked_path(), length_of(walked_path()) + 1);
  }
  node->flags |= CONSULTED;
}

void publish_read_list(void) {
  if (!out.used || monotonic_nanos() - published < PAUSE_NANOS) return;
  flush(&out);
  published = monotonic_nanos();
}

void end_read_list(void) {
  if (is_open) KERNEL(SYS_close, out.fd);
  is_open = false;
  out.used = 0;
}
