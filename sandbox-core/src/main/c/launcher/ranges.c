#include "ranges.h"

#include <sys/stat.h>

#include "call_table.h"
#include "processes.h"
#include "report.h"

static struct jar {
  const char *path;
  uint64_t device, inode;
  uint64_t start, end; /* the last range, which the next read may continue */
} * jars;

static size_t jar_count;

void watch_ranges(char *const *paths) {
  jars = allocate((count_of(paths) + 1) * sizeof *jars);
  for (; jars && *paths; paths++) {
    struct stat status = {0};
    if (KERNEL(SYS_newfstatat, AT_FDCWD, *paths, &status, 0) < 0) continue;
    jars[jar_count++] = (struct jar){*paths, status.st_dev, status.st_ino, 0, 0};
  }
}

static void report_last(const struct jar *jar) {
  char range[48];
  append_number(append(append_number(range, jar->start), " "), jar->end);
  report('J', jar->path, range);
}

static void add(struct jar *jar, uint64_t start, uint64_t size) {
  if (start > INT64_MAX) return;
  if (start != jar->end) {
    report_last(jar);
    jar->start = start;
  }
  jar->end = size > INT64_MAX - start ? INT64_MAX : start + size;
}

static void add_read(struct jar *jar, long thread, const struct read_call *kind,
                     const __u64 *values) {
  if (kind->size == NONE) {
    add(jar, 0, INT64_MAX);
  } else if (kind->offset != NONE) {
    add(jar, values[kind->offset], values[kind->size]);
  } else {
    const char *position = field_of(
        numbered_in_process(thread, "/fdinfo/", (unsigned)values[kind->descriptor]), "pos:\t");
    add(jar, position ? parse_number(position) : 0, position ? values[kind->size] : INT64_MAX);
  }
}

bool observe_read(long thread, const struct seccomp_data *call) {
  const struct read_call *kind = call->arch == OWN_ARCHITECTURE ? find_read(call->nr) : NULL;
  if (!kind) return false;
  struct stat status = {0};
  long result = KERNEL(SYS_newfstatat, AT_FDCWD,
                       numbered_in_process(thread, "/fd/", (unsigned)call->args[kind->descriptor]),
                       &status, 0);
  for (struct jar *jar = jars; jar < jars + jar_count; jar++) {
    if (result < 0 && result != -ENOENT) add(jar, 0, INT64_MAX);
    if (jar->inode == status.st_ino && jar->device == status.st_dev)
      add_read(jar, thread, kind, call->args);
  }
  return true;
}

void report_ranges(void) {
  for (size_t i = 0; i < jar_count; i++) report_last(&jars[i]);
}
