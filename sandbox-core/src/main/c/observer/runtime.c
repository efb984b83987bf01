#include "runtime.h"

static const struct runtime *const runtimes[] = {&bash_runtime, &make_runtime, &python_runtime};

static char *twins;
static bool debts[MAX_VARIABLES];

bool is_admitted(const char *version, const char *const *admitted) {
  for (; version && *admitted; admitted++) {
    const char *rest = after_prefix(version, *admitted);
    if (rest && (*rest < '0' || *rest > '9')) return true;
  }
  return false;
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

void attach_runtime(int ledger_fd) {
  for (size_t i = 0; ledger->has_twins && i < sizeof runtimes / sizeof *runtimes; i++) {
    if (!twins && runtimes[i]->is_running()) {
      twins = map_watched(ledger_fd, WATCHED_OFFSET + ledger->watched_size);
      if (twins) runtimes[i]->attach();
    }
  }
}
