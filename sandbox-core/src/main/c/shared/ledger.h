/*
 * The ledger is memory that the launcher and every observed process share. It is followed, in the
 * same memfd, by the watched area, where each NAME= ends one page and its value starts the next.
 * An area of the same size and spacing may follow, with the twins that runtime.h explains.
 */
#pragma once

#include "name_lookups.h"
#include "seen.h"
#include "text.h"

/* The kernel maps cached neighbours within an aligned window, so names and values get their own. */
#define WINDOW 65536
/* A twin's page starts with its length and -1, as the rest of a Python bytes object does. */
#define TWIN_HEADER 16
#define MAX_VARIABLES 4096
#define NOTE_BUCKETS 32768
#define TEXT_SIZE (16 * 1024 * 1024)

#define AGENT_OPTION "-J-agentpath:"
#define LEDGER_VARIABLE "__SANDBOX_LEDGER"
#define OWN_PRELOAD_VARIABLE "__SANDBOX_PRELOAD"

enum note_kind {
  NOTE_PROGRAM = 'p', /* with the PATH that it may have been found on */
  NOTE_LIBRARY = 'l',
  NOTE_MISS = 'm',   /* with the script or program that asked */
  NOTE_ASKED = 'a',  /* likewise, for a variable that is set */
  NOTE_OPAQUE = 'o', /* a program that cannot load the observer */
};

enum gap {
  GAP_NONE,
  GAP_LEDGER_FULL,
  GAP_LATE_START,
  GAP_NO_KERNEL_SUPPORT,
  GAP_UNSEEN_FORK,
  GAP_NOT_LOCKED,
};

struct variable {
  uint32_t entry; /* NAME=value in the text, where reading it is not observed */
  uint32_t name_length;
  uint32_t value_length;
  uint32_t value_offset; /* in the watched area */
  uint32_t read;
};

struct ledger {
  int32_t pending; /* processes that were announced and have not checked out */
  uint32_t gap;
  uint32_t page_size;
  uint32_t watched_size;
  uint32_t text_used;
  uint32_t preload_entry, ledger_entry;
  uint32_t agent_option; /* for the tools of a JDK, up to this release; 0 if they get none */
  uint32_t newest_java;
  uint32_t has_twins;
  uint32_t has_listener; /* whether calls wait for the launcher, where a signal can fail them */
  uint32_t most_read;    /* by one process, of the variables that none had read before */
  char greediest[64];    /* that process */
  uint32_t variable_count;
  struct variable variables[MAX_VARIABLES];
  uint32_t notes[NOTE_BUCKETS];
  struct seen seen;
  struct name_lookup name_lookups[MAX_NAME_LOOKUPS];
  char text[TEXT_SIZE];
};

#define WATCHED_OFFSET round_up(sizeof(struct ledger), WINDOW)

/* Copies two strings into the text. Returns their offset, or 0 when the ledger is full. */
uint32_t ledger_store(struct ledger *ledger, char kind, const char *first, const char *second);

/* Records a fact once. A relative path is resolved against the working directory. */
void ledger_note(struct ledger *ledger, enum note_kind kind, const char *what, const char *detail);

static inline void ledger_expect(struct ledger *ledger, int processes) {
  __atomic_add_fetch(&ledger->pending, processes, __ATOMIC_SEQ_CST);
}

static inline char *stored_text(struct ledger *ledger, uint32_t offset) {
  return ledger->text + offset + 1;
}
