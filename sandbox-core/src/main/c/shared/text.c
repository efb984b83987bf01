#include "text.h"

void *memcpy(void *to, const void *from, size_t size) {
  for (size_t i = 0; i < size; i++) ((char *)to)[i] = ((const char *)from)[i];
  return to;
}

void *memset(void *to, int byte, size_t size) {
  for (size_t i = 0; i < size; i++) ((char *)to)[i] = (char)byte;
  return to;
}

size_t length_of(const char *text) {
  /* Volatile, because some callers only want the bytes touched. */
  const volatile char *bytes = text;
  size_t length = 0;
  while (bytes[length]) length++;
  return length;
}

size_t count_of(char *const *list) {
  size_t count = 0;
  while (list && list[count]) count++;
  return count;
}

char *after_prefix(const char *text, const char *prefix) {
  while (*prefix) {
    if (*text++ != *prefix++) return NULL;
  }
  return (char *)text;
}

bool same_text(const char *a, const char *b) {
  const char *rest = after_prefix(a, b);
  return rest && !*rest;
}

char *first_word(char *line) {
  while (*line == ' ' || *line == '\t') line++;
  char *end = line;
  while (*end && *end != ' ' && *end != '\t' && *end != '\n') end++;
  *end = 0;
  return line;
}

char *value_in_entry(const char *entry, const char *name) {
  while (*name) {
    if (*entry == '=' || *entry++ != *name++) return NULL;
  }
  return *entry == '=' ? (char *)entry + 1 : NULL;
}

char *value_in_list(char *const *entries, const char *name) {
  for (; entries && *entries; entries++) {
    char *value = value_in_entry(*entries, name);
    if (value) return value;
  }
  return NULL;
}

char *append(char *to, const char *text) {
  while ((*to = *text++)) to++;
  return to;
}

char *append_number(char *to, unsigned long number) {
  if (number >= 10) to = append_number(to, number / 10);
  *to++ = (char)('0' + number % 10);
  *to = 0;
  return to;
}

unsigned long parse_number(const char *text) {
  unsigned long number = 0;
  while (*text >= '0' && *text <= '9') number = number * 10 + (unsigned long)(*text++ - '0');
  return number;
}

const char *last_name(const char *path) {
  for (const char *at = path; *at; at++) {
    if (*at == '/') path = at + 1;
  }
  return path;
}

size_t read_start(const char *path, char *to, size_t size) {
  int fd = open_file(path, O_RDONLY);
  long length = KERNEL(SYS_read, fd, to, size - 1);
  KERNEL(SYS_close, fd);
  to[length > 0 ? length : 0] = 0;
  return length > 0 ? (size_t)length : 0;
}

bool read_process_stat(const char *path, unsigned long fields[STAT_FIELDS]) {
  char line[1200];
  long size = (long)read_start(path, line, sizeof line);
  if (!size) return false;
  /* The second field is the program's name, which may hold spaces and brackets. */
  long at = size - 1;
  while (at > 0 && line[at] != ')') at--;
  int field = 2;
  for (; at < size && field < STAT_FIELDS - 1; at++) {
    if (line[at] == ' ') fields[++field] = parse_number(line + at + 1);
  }
  return field == STAT_FIELDS - 1;
}
