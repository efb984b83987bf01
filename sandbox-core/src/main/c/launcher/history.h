/*
 * What befell a name in a workspace that the command works in. It lets the plugin tell what the
 * command found there, even once that is gone.
 */
#pragma once

#include "text.h"

/* TraceBit.java has the same bits. */
enum fact {
  CLEARED = 1 << 0,       /* it, or a directory above it, was WIPED or UNLINKED */
  WIPED = 1 << 1,         /* whatever was there was removed, with all in it */
  UNLINKED = 1 << 2,      /* whatever file or link was there was removed or replaced */
  PROVIDED = 1 << 3,      /* it was made unless it was there, without a look; a file was emptied */
  DEPARTED = 1 << 4,      /* it has been seen to be other than it was at first */
  COPIED = 1 << 5,        /* its first content is in the file of copies */
  NAMES_FOUND = 1 << 6,   /* it was listed before it was cleared */
  AFTER_LISTING = 1 << 7, /* it was created or first changed after its directory was listed */
  APPENDED = 1 << 8,      /* it was opened to be appended to */
  ALTERED = 1 << 9,       /* its permissions, owner or times were set */
  STATED = 1 << 10,       /* its status, which has its time, was asked for */
  TIMED = 1 << 11,        /* by a program that did not go on to read or write it, as make does */
  SWEPT = 1 << 12, /* one program listed its directory and removed it unread, and no other looked */
  UPROOTED = 1 << 13,     /* it is a directory that was renamed, or lay in one */
  LOST_NAME = 1 << 14,    /* something in it was removed */
  AS_DIRECTORY = 1 << 15, /* what was PROVIDED is a directory */
  WALKED = 1 << 16,       /* a program that had listed the directory above it went on into it */
  COMPARED = 1 << 17,     /* a program that is known to go by times asked for its status */
  NO_LOG = 1 << 18,       /* a call named it other than to append to it as to a log */
};

struct history {
  struct history *parent;
  uint64_t size, copy; /* of its first content, and where that starts among the copies */
  uint32_t looker, lister, asker, reader, remover; /* actors */
  uint32_t facts;
  uint16_t mode, created_mode;
};

/* The copies go into the file beside the trace. */
bool begin_histories(const char *trace, size_t most);
struct history *new_history(struct history *parent);

/* Each is for the present actor, and for a name that still holds what it did at first. */
void note_look(struct history *history, bool takes_content);
void note_status(struct history *history);
void note_removal(struct history *history);

void note_listing(struct history *history);

/* The actor goes into the directory, whatever that holds by now. */
void note_entry(struct history *directory);
bool is_swept(const struct history *history);

/* Saves the content of a file, or the target of a link, that is about to change. */
void keep_copy(struct history *history, const char *path, bool is_link);

/* For when nobody will read them. */
void stop_copying(void);

/* Appends "FACTS,MODE,CREATED_MODE,COPY,SIZE", and returns the new end. */
char *append_history(char *to, const struct history *history);
