#include "ledger.h"

uint32_t ledger_store(struct ledger *ledger, char kind, const char *first, const char *second) {
  size_t size = length_of(first) + length_of(second) + 3;
  if (size < TEXT_SIZE && ledger->text_used < TEXT_SIZE) {
    uint32_t offset = __atomic_fetch_add(&ledger->text_used, (uint32_t)size, __ATOMIC_SEQ_CST);
    if (offset + size <= TEXT_SIZE) {
      ledger->text[offset] = kind;
      append(append(stored_text(ledger, offset), first) + 1, second);
      return offset;
    }
  }
  ledger->gap = GAP_LEDGER_FULL;
  return 0;
}

static uint32_t mix(uint32_t hash, const char *text) {
  while (*text) hash = (hash ^ (unsigned char)*text++) * 16777619u;
  return hash;
}

static void note_once(struct ledger *ledger, char kind, const char *what, const char *detail) {
  uint32_t hash = mix(mix(2166136261u + (uint32_t)kind, what), detail);
  uint32_t stored = 0;
  for (uint32_t probe = 0; probe < NOTE_BUCKETS; probe++) {
    uint32_t *bucket = &ledger->notes[(hash + probe) % NOTE_BUCKETS];
    uint32_t seen = __atomic_load_n(bucket, __ATOMIC_SEQ_CST);
    if (!seen) {
      if (!stored && !(stored = ledger_store(ledger, kind, what, detail))) return;
      if (__atomic_compare_exchange_n(bucket, &seen, stored, false, __ATOMIC_SEQ_CST,
                                      __ATOMIC_SEQ_CST)) {
        return;
      }
    }
    const char *text = stored_text(ledger, seen);
    if (ledger->text[seen] == kind && same_text(text, what) &&
        same_text(text + length_of(text) + 1, detail)) {
      return;
    }
  }
  ledger->gap = GAP_LEDGER_FULL;
}

void ledger_note(struct ledger *ledger, enum note_kind kind, const char *what, const char *detail) {
  if (kind == NOTE_MISS || kind == NOTE_ASKED || what[0] == '/') {
    note_once(ledger, (char)kind, what, detail);
    return;
  }
  char path[PATH_MAX];
  long size = KERNEL(SYS_getcwd, path, sizeof path);
  if (size <= 0 || (size_t)size + length_of(what) >= sizeof path) {
    ledger->gap = GAP_LEDGER_FULL;
    return;
  }
  append(append(path + size - 1, "/"), what);
  note_once(ledger, (char)kind, path, detail);
}
