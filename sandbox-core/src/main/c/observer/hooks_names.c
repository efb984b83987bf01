/* Says which host name a thread is looking up. Without a free entry, that counts as the network. */
#include <netdb.h>

#include "hooks.h"

static struct name_lookup *begin_lookup(const char *name) {
  uint32_t thread = (uint32_t)KERNEL(SYS_gettid, 0);
  for (int i = 0; i < MAX_NAME_LOOKUPS; i++) {
    struct name_lookup *entry = &ledger->name_lookups[i];
    uint32_t none = 0;
    if (length_of(name) < sizeof entry->name &&
        __atomic_compare_exchange_n(&entry->thread, &none, thread, false, __ATOMIC_SEQ_CST,
                                    __ATOMIC_SEQ_CST)) {
      append(entry->name, name);
      return entry;
    }
  }
  return NULL;
}

EXPORTED int getaddrinfo(const char *name, const char *service, const struct addrinfo *hints,
                         struct addrinfo **found) {
  struct name_lookup *entry = ledger && name ? begin_lookup(name) : NULL;
  int result = NEXT(getaddrinfo)(name, service, hints, found);
  if (entry) __atomic_store_n(&entry->thread, 0, __ATOMIC_SEQ_CST);
  return result;
}
