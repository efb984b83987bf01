#include "twins.h"

static struct ledger *ledger;
static char *twins;
static bool debts[MAX_VARIABLES];

void adopt_twins(struct ledger *of, char *area) {
  ledger = of;
  twins = area;
}

char *twin_area(void) { return twins; }

char *twin_of(const struct variable *variable) {
  return twins + variable->value_offset + TWIN_HEADER;
}

struct variable *variable_of_twin(const char *value) {
  if (value < twins || value >= twins + ledger->watched_size) return NULL;
  for (uint32_t i = 0; i < ledger->variable_count; i++) {
    if (twin_of(&ledger->variables[i]) == value) return &ledger->variables[i];
  }
  return NULL;
}

bool is_owed(const struct variable *variable) {
  return twins && debts[variable - ledger->variables];
}

void owe(struct variable *variable) {
  /* Settling this debt must not clear an earlier one. */
  if (is_owed(variable)) variable->read = 1;
  debts[variable - ledger->variables] = true;
}

void settle(const struct variable *variable) { debts[variable - ledger->variables] = false; }
