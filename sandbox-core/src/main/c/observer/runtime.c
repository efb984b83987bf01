#include "runtime.h"

static const struct runtime *const runtimes[] = {&bash_runtime, &make_runtime, &python_runtime};

bool is_admitted(const char *version, const char *const *admitted) {
  for (; version && *admitted; admitted++) {
    const char *rest = after_prefix(version, *admitted);
    if (rest && (*rest < '0' || *rest > '9')) return true;
  }
  return false;
}

static void attach_runtime(int ledger_fd) {
  for (size_t i = 0; ledger->has_twins && i < sizeof runtimes / sizeof *runtimes; i++) {
    if (!twin_area() && runtimes[i]->is_running()) {
      adopt_twins(ledger, map_watched(ledger_fd, WATCHED_OFFSET + ledger->watched_size));
      if (twin_area()) runtimes[i]->attach();
    }
  }
}

static __attribute__((constructor)) void start(int argc, char **argv, char **envp) {
  check_in(argc, argv, envp, attach_runtime);
}
