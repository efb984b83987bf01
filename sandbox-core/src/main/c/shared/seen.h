/*
 * The calls that the launcher has recorded, and would learn nothing from again. The observer lets
 * those go past it. An entry holds for one absolute path, one kind of use and one file at the end
 * of that path, until the command writes to any name on the way to any entry.
 */
#pragma once

#include "kernel.h"

#define SEEN_SLOTS 16384

enum sight { SEES_STATUS, SEES_PRESENCE, SEES_CONTENT };

struct seen {
  uint64_t epoch; /* 0 while there is no table */
  uint64_t slots[SEEN_SLOTS];
};

/* What stands for a file, or for none. A directory's times change with its names. */
static inline uint64_t identity_of(uint64_t inode, uint64_t changed, bool is_directory) {
  return inode * 0x9e3779b97f4a7c15u + (is_directory ? 1 : changed);
}
#define NO_FILE 0

static inline bool only_reads(uint64_t open_flags) {
  return !(open_flags & (O_ACCMODE | O_CREAT | O_TRUNC | O_EXCL | O_PATH));
}

uint64_t seen_entry(const struct seen *table, const char *path, enum sight sight, bool follows,
                    uint64_t identity);
bool has_seen(const struct seen *table, uint64_t entry);

/* Only the launcher adds. An entry may push another out. */
void add_seen(struct seen *table, uint64_t entry);
