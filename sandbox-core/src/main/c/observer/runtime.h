/*
 * A runtime that copies every value at start-up can be given twins instead: copies on watched pages
 * of their own, so that any later use, by any route, still shows.
 */
#pragma once

#include "twins.h"
#include "watch.h"

/* A symbol that only that runtime exports. Its address is NULL in any other program. */
#define IF_PRESENT extern __attribute__((weak, visibility("default")))

/* Both run before the C library is ready. If either does nothing, every value counts as read. */
struct runtime {
  bool (*is_running)(void);
  void (*attach)(void);
};

extern const struct runtime bash_runtime, make_runtime, python_runtime;

/* Whether the text starts with one of the versions, and no further digit follows. */
bool is_admitted(const char *version, const char *const *admitted);

/* NAME=value, where reading it is not observed. Note a debt before the runtime gets any of it. */
static inline char *entry_of(const struct variable *variable) {
  return stored_text(ledger, variable->entry);
}
static inline char *value_of(const struct variable *variable) {
  return entry_of(variable) + variable->name_length + 1;
}
