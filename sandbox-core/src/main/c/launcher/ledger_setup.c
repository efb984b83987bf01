#include "ledger_setup.h"

#include <sys/sysinfo.h>

static bool has_swap(void) {
  struct sysinfo system = {0};
  return KERNEL(SYS_sysinfo, &system) < 0 || system.totalswap > 0;
}

static void lay_out_variables(struct ledger *ledger, char *const *environment) {
  size_t size = 0;
  for (; *environment; environment++) {
    struct variable *variable = &ledger->variables[ledger->variable_count++];
    const char *entry = *environment;
    while (entry[variable->name_length] && entry[variable->name_length] != '=') {
      variable->name_length++;
    }
    variable->entry = ledger_store(ledger, 'e', entry, "");
    variable->value_length = (uint32_t)length_of(entry + variable->name_length + 1);
    variable->value_offset = (uint32_t)(size + round_up(variable->name_length + 1, WINDOW));
    size = variable->value_offset + round_up(TWIN_HEADER + variable->value_length + 1, WINDOW);
  }
  ledger->watched_size = (uint32_t)(size + WINDOW);
}

static char *add_area(const struct ledger *ledger, int fd, size_t offset) {
  if (KERNEL(SYS_ftruncate, fd, offset + ledger->watched_size) < 0) return NULL;
  char *area = map(NULL, ledger->watched_size, MAP_SHARED, fd, offset);
  if (area) KERNEL(SYS_madvise, area, ledger->watched_size, MADV_NOHUGEPAGE);
  return area;
}

static bool fill_watched_area(struct ledger *ledger, int fd) {
  char *area = add_area(ledger, fd, WATCHED_OFFSET);
  if (!area) return false;
  for (uint32_t i = 0; i < ledger->variable_count; i++) {
    const struct variable *variable = &ledger->variables[i];
    char *value = area + variable->value_offset;
    append(value - variable->name_length - 1, stored_text(ledger, variable->entry));
    /* A page that went to swap would look untouched. */
    if (KERNEL(SYS_mlock, value, variable->value_length + 1) < 0 && has_swap()) {
      ledger->gap = GAP_NOT_LOCKED;
    }
  }
  return true;
}

static bool fill_twins(struct ledger *ledger, int fd) {
  char *area = add_area(ledger, fd, WATCHED_OFFSET + ledger->watched_size);
  if (!area) return false;
  for (uint32_t i = 0; i < ledger->variable_count; i++) {
    const struct variable *variable = &ledger->variables[i];
    int64_t header[] = {variable->value_length, -1};
    char *page = memcpy(area + variable->value_offset, header, TWIN_HEADER);
    append(page + TWIN_HEADER, stored_text(ledger, variable->entry) + variable->name_length + 1);
    if (KERNEL(SYS_mlock, page, TWIN_HEADER + variable->value_length + 1) < 0 && has_swap())
      return false;
  }
  return true;
}

struct ledger *create_ledger(char *const *environment, const char *observer, size_t page_size,
                             bool twins) {
  if (count_of(environment) > MAX_VARIABLES || length_of(observer) >= PATH_MAX) return NULL;
  long fd = KERNEL(SYS_memfd_create, "ledger", MFD_CLOEXEC);
  if (fd < 0 || KERNEL(SYS_ftruncate, fd, WATCHED_OFFSET) < 0) return NULL;
  struct ledger *ledger = map(NULL, sizeof *ledger, MAP_SHARED, (int)fd, 0);
  if (!ledger) return NULL;
  ledger->pending = 1;
  ledger->page_size = (uint32_t)page_size;
  ledger->text_used = 1;

  /* Both are reached through this process's descriptors: the command inherits none, and
   * LD_PRELOAD cannot hold a path with a space or a colon. */
  int observer_fd = open_file(observer, O_RDONLY);
  char self[24] = {0}, entry[96];
  if (observer_fd < 0 ||
      KERNEL(SYS_readlinkat, AT_FDCWD, "/proc/self", self, sizeof self - 1) <= 0) {
    return NULL;
  }
  append_number(append(append(append(entry, "LD_PRELOAD=/proc/"), self), "/fd/"),
                (unsigned long)observer_fd);
  ledger->preload_entry = ledger_store(ledger, 'e', entry, "");
  append_number(append(append(append(entry, LEDGER_VARIABLE "=/proc/"), self), "/fd/"),
                (unsigned long)fd);
  ledger->ledger_entry = ledger_store(ledger, 'e', entry, "");

  lay_out_variables(ledger, environment);
  if (ledger->gap || !fill_watched_area(ledger, (int)fd)) return NULL;
  ledger->has_twins = twins && fill_twins(ledger, (int)fd);
  return ledger;
}

void offer_agent(struct ledger *ledger, const char *agent, uint32_t newest_java) {
  char option[PATH_MAX + sizeof AGENT_OPTION];
  if (length_of(agent) >= PATH_MAX) return;
  append(append(option, AGENT_OPTION), agent);
  ledger->agent_option = ledger_store(ledger, 'e', option, "");
  ledger->newest_java = newest_java;
}
