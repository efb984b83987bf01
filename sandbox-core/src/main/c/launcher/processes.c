#include "processes.h"

static char path[96], text[4096];

const char *in_process(long pid, const char *name) {
  append(append_number(append(path, "/proc/"), (unsigned long)pid), name);
  return path;
}

const char *numbered_in_process(long pid, const char *name, unsigned long number) {
  append_number(path + length_of(in_process(pid, name)), number);
  return path;
}

char *read_about(const char *file, size_t *size) {
  *size = read_start(file, text, sizeof text);
  return text;
}

const char *field_of(const char *file, const char *label) {
  for (const char *at = read_about(file, &(size_t){0}); *at; at++) {
    if (after_prefix(at, label)) return at + length_of(label);
  }
  return NULL;
}

const char *name_of_process(long pid) {
  size_t size;
  read_about(in_process(pid, "/comm"), &size);
  if (size) text[size - 1] = 0;
  return size ? text : NULL;
}
