#include "askers.h"

static char asker[64];
static uint32_t lookups[MAX_VARIABLES];
static bool has_lookups, is_node;

/* Node asks a second time for a value that does not fit its first buffer. */
#define NODE_BUFFER_BYTES 256
static const char *asked_once;

/* To node, every tool is a script. */
void remember_asker(int argc, char **argv) {
  if (argc < 1) return;
  is_node = same_text(last_name(argv[0]), "node");
  const char *name = last_name(argv[argc > 1 && is_node]);
  if (length_of(name) < sizeof asker) append(asker, name);
}

void note_asked(struct ledger *ledger, const char *name, bool is_set) {
  ledger_note(ledger, is_set ? NOTE_ASKED : NOTE_MISS, name, asker);
}

static bool is_second_try(const char *value) {
  bool is_second = value == asked_once;
  asked_once = is_node && !is_second && length_of(value) >= NODE_BUFFER_BYTES ? value : NULL;
  return is_second;
}

void count_lookup(struct ledger *ledger, const char *name, bool is_set) {
  if (!is_set) note_asked(ledger, name, false);
  for (uint32_t i = 0; is_set && i < ledger->variable_count; i++) {
    const char *value = value_in_entry(stored_text(ledger, ledger->variables[i].entry), name);
    if (!value) continue;
    if (!is_second_try(value)) __atomic_add_fetch(&lookups[i], 1, __ATOMIC_RELAXED);
    has_lookups = true;
    return;
  }
}

static bool name_of(struct ledger *ledger, uint32_t variable, char name[NAME_MAX]) {
  uint32_t length = ledger->variables[variable].name_length;
  if (length < NAME_MAX)
    ((char *)memcpy(name, stored_text(ledger, ledger->variables[variable].entry), length))[length] =
        0;
  return length < NAME_MAX;
}

void harvest_lookups(struct ledger *ledger, char *const *environment) {
  char name[NAME_MAX];
  uint32_t least = UINT32_MAX;
  for (uint32_t i = 0; has_lookups && least && i < ledger->variable_count; i++) {
    if (lookups[i] < least && name_of(ledger, i, name) && value_in_list(environment, name))
      least = lookups[i];
  }
  for (uint32_t i = 0; has_lookups && i < ledger->variable_count; i++) {
    if (lookups[i] && lookups[i] != least && name_of(ledger, i, name))
      note_asked(ledger, name, true);
  }
}
