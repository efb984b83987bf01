/*
 * GNU make duplicates each value once, and gets the twin. It builds a child's entry by joining the
 * name, "=" and that value, which is served unwatched: the child knows the entry by its content.
 */
#include <link.h>
#include <string.h>

#include "hooks.h"
#include "imports.h"
#include "runtime.h"

IF_PRESENT const char *version_string;
IF_PRESENT char *gmk_expand(const char *text);
IF_PRESENT const char *concat(unsigned count, ...);

/* musl lacks it, and must still be able to load the observer. */
#pragma weak dladdr1

static const char *const versions[] = {"4.3", "4.4", NULL};

static bool has_twin[MAX_VARIABLES];
static size_t concat_size;

/* Copies of the last two texts that concat measured, if they were short enough for a name. */
static char recent[2][256];
static unsigned turn;

/* The variable whose value concat is about to copy. */
static struct variable *joining;

/* make searches PATH in a child's list, and edits its own variables in place. */
static bool may_have_twin(const char *entry) {
  return !value_in_entry(entry, "PATH") && !value_in_entry(entry, "SHELL") && *entry != '.' &&
         !after_prefix(entry, "MAKE") && !value_in_entry(entry, "MFLAGS") &&
         !value_in_entry(entry, "GNUMAKEFLAGS");
}

static char *duplicate(const char *text) {
  for (uint32_t i = 0; is_in_watched_area(text) && i < ledger->variable_count; i++) {
    struct variable *variable = &ledger->variables[i];
    const char *entry = watched_entry(variable);
    if (text == entry + variable->name_length + 1 && !has_twin[i] &&
        may_have_twin(entry_of(variable))) {
      has_twin[i] = true;
      return twin_of(variable);
    }
  }
  return strdup(text);
}

static bool is_in_concat(const void *address) {
  Dl_info info;
  const Elf64_Sym *symbol = NULL;
  if (!concat_size) {
    concat_size =
        dladdr1(concat, &info, (void **)&symbol, RTLD_DL_SYMENT) && symbol ? symbol->st_size : 1;
  }
  return (size_t)address - (size_t)concat < concat_size;
}

static size_t measure(const char *text) {
  if (!is_in_concat(__builtin_return_address(0))) return strlen(text);
  struct variable *variable = variable_of_twin(text);
  char *older = recent[turn++ % 2];
  bool joins =
      variable && same_text(recent[turn % 2], "=") && value_in_entry(entry_of(variable), older);
  *older = 0;
  if (!joins) {
    size_t length = strlen(text);
    if (length < sizeof *recent) append(older, text);
    return length;
  }
  if (variable->value_length) owe(joining = variable);
  return variable->value_length;
}

static void *copy(void *to, const void *from, size_t size) {
  struct variable *variable = joining;
  if (variable && from == twin_of(variable) && size == variable->value_length &&
      is_in_concat(__builtin_return_address(0))) {
    joining = NULL;
    settle(variable);
    from = value_of(variable);
  }
  return NEXT(memcpy)(to, from, size);
}

static bool is_running(void) {
  return dladdr1 && gmk_expand && concat && &version_string &&
         is_admitted(version_string, versions);
}

static void attach(void) {
  replace_imports(
      (struct replacement[]){{"strdup", duplicate}, {"strlen", measure}, {"memcpy", copy}, {0}});
}

const struct runtime make_runtime = {is_running, attach};
