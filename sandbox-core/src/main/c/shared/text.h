/* The few string functions that code without a C library needs. */
#pragma once

#include "kernel.h"

void *memcpy(void *to, const void *from, size_t size);
void *memset(void *to, int byte, size_t size);

size_t length_of(const char *text);
size_t count_of(char *const *list);
bool same_text(const char *a, const char *b);

/* What follows the prefix, or NULL. Reads no byte of the text beyond the prefix's length. */
char *after_prefix(const char *text, const char *prefix);

/* Ends the line after its first word, and returns that. */
char *first_word(char *line);

/* The value of NAME in a NAME=value entry, or NULL. Does not touch the value. */
char *value_in_entry(const char *entry, const char *name);
char *value_in_list(char *const *entries, const char *name);

/* Both write a terminator and return its address. */
char *append(char *to, const char *text);
char *append_number(char *to, unsigned long number);

/* One step of a hash. */
static inline uint64_t stir(uint64_t hash, uint64_t more) {
  __uint128_t product = (__uint128_t)(hash ^ more) * 0x9e3779b97f4a7c15u;
  return (uint64_t)product ^ (uint64_t)(product >> 64);
}

unsigned long parse_number(const char *text);

/* What follows the last slash. */
const char *last_name(const char *path);

/* Reads as much as leaves room for a terminator. Returns the length, which is 0 after a failure. */
size_t read_start(const char *path, char *to, size_t size);

/* Reads /proc/PID/stat into fields, numbered as in proc(5). Fields 1 to 3 are not filled. */
#define STAT_FIELDS 52
bool read_process_stat(const char *path, unsigned long fields[STAT_FIELDS]);
