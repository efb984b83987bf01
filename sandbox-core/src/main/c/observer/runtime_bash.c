/*
 * bash holds each value three times: in its variable, as that variable's cached entry, and in the
 * list for its children. The first becomes the twin, and the other two are the watched entry
 * itself.
 */
#include <stdlib.h>
#include <string.h>

#include "imports.h"
#include "runtime.h"

#define EXPORTED_AND_IMPORTED 0x8001

struct shell_variable {
  char *name, *value, *cached_entry;
  void *getter, *setter;
  int attributes, context;
};

typedef int program(int, char **, char **);

IF_PRESENT const char *const dist_version;
IF_PRESENT char **export_env;
IF_PRESENT struct shell_variable *find_variable(const char *name);
extern int __libc_start_main(program *, int, char **, void *, void *, void *, void *);

static const char *const versions[] = {"5.2", NULL};

static program *bash_main;

/* What bash imports from, with writable copies where the list had watched entries. */
static char **imported, **originals, *copies, *copies_end;

/* An entry is duplicated by strlen, malloc and strcpy. This is how far that has got. */
static struct {
  struct variable *variable;
  const char *source;
  char *entry;
  bool allocated;
} duplicate;

static size_t length_of_entry(const struct variable *variable) {
  return variable->name_length + 1 + variable->value_length;
}

/* The import looks at first bytes without any call, so it cannot run on the watched pages. */
static int import_from_copies(int count, char **arguments, char **entries) {
  size_t size = 0, length = count_of(entries);
  for (char **entry = entries; *entry; entry++) {
    const struct variable *variable = watched_variable(*entry);
    if (variable) size += length_of_entry(variable) + 1;
  }
  imported = allocate(2 * (length + 1) * sizeof *entries + size);
  if (!imported) return bash_main(count, arguments, entries);
  originals = memcpy(imported + length + 1, entries, length * sizeof *entries);
  copies = copies_end = (char *)(originals + length + 1);
  for (size_t i = 0; i < length; i++) {
    struct variable *variable = watched_variable(entries[i]);
    imported[i] = variable ? copies_end : entries[i];
    if (!variable) continue;
    owe(variable);
    copies_end = append(copies_end, entry_of(variable)) + 1;
  }
  return bash_main(count, arguments, imported);
}

static int start(program *main, int count, char **arguments, void *init, void *fini, void *loader,
                 void *stack) {
  bash_main = main;
  return __libc_start_main(import_from_copies, count, arguments, init, fini, loader, stack);
}

static bool swap_in_twin(const struct variable *variable) {
  char name[variable->name_length + 1];
  ((char *)memcpy(name, entry_of(variable), variable->name_length))[variable->name_length] = 0;
  struct shell_variable *found = find_variable(name);
  if (!found || found->attributes != EXPORTED_AND_IMPORTED || found->context ||
      found->cached_entry || found->getter || found->setter || !found->value ||
      variable_of_twin(found->value) || !same_text(found->name, name) ||
      !same_text(found->value, value_of(variable))) {
    return false;
  }
  free(found->value);
  found->value = twin_of(variable);
  return true;
}

/*
 * A variable's import ends by duplicating its entry, with the '=' back in place. Any later moment
 * would miss what start-up does with PWD, SHLVL and others. Returns the watched entry.
 */
static char *finish_import(const char *copy) {
  for (size_t i = 0; imported[i]; i++) {
    struct variable *variable = imported[i] == copy ? watched_variable(originals[i]) : NULL;
    if (variable && copy[variable->name_length] == '=' && swap_in_twin(variable)) {
      settle(variable);
      return imported[i] = originals[i];
    }
  }
  return NULL;
}

static size_t measure(const char *text) {
  bool is_copy = text >= copies && text < copies_end;
  if (!is_copy && !is_in_watched_area(text)) return strlen(text);
  char *entry = is_copy ? finish_import(text) : (char *)text;
  struct variable *variable = entry ? watched_variable(entry) : NULL;
  if (!variable) return strlen(text);
  owe(variable);
  duplicate = (__typeof__(duplicate)){variable, text, entry, false};
  return length_of_entry(variable);
}

static void *reserve(size_t size) {
  if (!duplicate.variable) return malloc(size);
  if (duplicate.allocated || size != length_of_entry(duplicate.variable) + 1) {
    duplicate.variable = NULL;
    return malloc(size);
  }
  duplicate.allocated = true;
  return duplicate.entry;
}

static char *copy_text(char *to, const char *from) {
  struct variable *variable = duplicate.variable;
  duplicate.variable = NULL;
  if (!variable || to != duplicate.entry || from != duplicate.source) return strcpy(to, from);
  settle(variable);
  return to;
}

static bool is_running(void) {
  return find_variable && &export_env && &dist_version && is_admitted(dist_version, versions);
}

static void attach(void) {
  replace_imports((struct replacement[]){{"__libc_start_main", start},
                                         {"strlen", measure},
                                         {"malloc", reserve},
                                         {"strcpy", copy_text},
                                         {0}});
}

const struct runtime bash_runtime = {is_running, attach};
