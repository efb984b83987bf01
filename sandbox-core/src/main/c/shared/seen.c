#include "seen.h"

#include "text.h"

uint64_t seen_entry(const struct seen *table, const char *path, enum sight sight, bool follows,
                    uint64_t identity) {
  uint64_t hash = stir(
      stir(stir(1ul << 63, __atomic_load_n(&table->epoch, __ATOMIC_SEQ_CST)), 2u * sight + follows),
      identity);
  while (*path) hash = stir(hash, (unsigned char)*path++);
  return hash ? hash : 1;
}

bool has_seen(const struct seen *table, uint64_t entry) {
  const uint64_t *pair = &table->slots[entry % SEEN_SLOTS & ~1ul];
  return __atomic_load_n(pair, __ATOMIC_SEQ_CST) == entry ||
         __atomic_load_n(pair + 1, __ATOMIC_SEQ_CST) == entry;
}

void add_seen(struct seen *table, uint64_t entry) {
  uint64_t *pair = &table->slots[entry % SEEN_SLOTS & ~1ul];
  if (has_seen(table, entry)) return;
  __atomic_store_n(pair + 1, *pair, __ATOMIC_SEQ_CST);
  __atomic_store_n(pair, entry, __ATOMIC_SEQ_CST);
}
