/*
 * A runtime that copies every value at start-up can be given twins instead: copies on watched pages
 * of their own, so that any later use, by any route, still shows.
 */
#ifndef SANDBOX_RUNTIME_H
#define SANDBOX_RUNTIME_H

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

/* The value in its twin. TWIN_HEADER bytes lie before it on the same page. */
char *twin_of(const struct variable *variable);

/* The variable whose twin this is, or NULL. */
struct variable *variable_of_twin(const char *value);

/* NAME=value, where reading it is not observed. Note a debt before the runtime gets any of it. */
static inline char *entry_of(const struct variable *variable) {
  return stored_text(ledger, variable->entry);
}
static inline char *value_of(const struct variable *variable) {
  return entry_of(variable) + variable->name_length + 1;
}

/* A debt that is not settled counts as a read, so a surprise costs exactness and not soundness. */
void owe(struct variable *variable);
void settle(const struct variable *variable);

/* For the observer: maps the twins and attaches, if a runtime is recognised. */
void attach_runtime(int ledger_fd);

/* For the observer. Both are NULL or false until a runtime is attached. */
char *twin_area(void);
bool is_owed(const struct variable *variable);

#endif
