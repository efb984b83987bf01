/*
 * The tree of every name that the command's calls have led to. The launcher never learns a call's
 * result, so it goes by what it finds at a name before and afterwards.
 */
#pragma once

#include "history.h"
#include "seen.h"

enum kind { MISSING = 'm', REGULAR = 'f', DIRECTORY = 'd', LINK = 'l', SPECIAL = 's' };

/* What happened at a name. TraceBit.java has the same bits. */
enum {
  USED = 1 << 0,     /* what was there at first mattered */
  READ = 1 << 1,     /* and so did its content */
  RUN = 1 << 2,      /* it was started as a program */
  LISTED = 1 << 3,   /* the names in it were read */
  WRITTEN = 1 << 4,  /* the command tried to create, change or remove it */
  MOVED = 1 << 5,    /* a rename may have changed all below it */
  CHANGED = 1 << 6,  /* at the end, the command has left it other than it was */
  UNSTABLE = 1 << 7, /* somebody else changed it */
  BELOW = 1 << 8,    /* its directory was missing at first */
  EXISTED = 1 << 9,  /* something was seen there at some time */
  SCRATCH = 1 << 10, /* it lies in the sandbox's own directories, where nobody else writes */
  AMENDED = 1 << 11, /* it was written in a way that keeps what it held, as by an append */
  LINKED = 1 << 12,  /* it got a hard link, which changes its time but not its content */
  TESTED = 1 << 13,  /* it was asked about before any attempt to write it */
  STATED_DIRECTORY = 1 << 14, /* it is a directory whose time the command could see */
  ENTERED = 1 << 15,          /* a name in it was looked up */
  ATTRIBUTES = 1 << 16,       /* its extended attributes were asked for */
  HAD_ATTRIBUTES = 1 << 17,   /* and it had some of the user's own */
  MAPPABLE = 1 << 18,         /* it was opened in a way that lets it be written through memory */
  ON_SEEN_WAY = 1 << 19,      /* it lies on the way to an entry in the table of what was seen */
  CONSULTED = 1 << 20,        /* it was read or run, whoever had made it */
  CLIMBED = 1 << 21,          /* the way to it left the workspace by .. */
  TAKEN_WHOLE =
      1
      << 22, /* it was read or listed by other than the loader, a resolver or a JVM that reports */
  SEARCHED = 1 << 23, /* it lies in a class path, where thousands of names are looked for in vain */
  REPORTED = 1 << 24, /* it is a jar of which the command's JVM reports what it uses */
};

struct node {
  struct node *parent, *next;
  const char *name, *target;
  struct history *history;           /* only in a workspace that is watched */
  uint64_t inode, changed, modified; /* as first seen */
  uint32_t names; /* a sum over those in a listing that the command did not write */
  uint32_t flags;
  char first, kind;
  bool original; /* whether it was still as first seen when last looked at */
};

bool create_tree(char *const *scratch);

/* Gives each name in the directory a history. Call it before the first walk there. */
bool watch_workspace(const char *directory, const char *trace);
/* Below a directory among them, a missing one stands for all that was looked for in it. A file
 * among them is REPORTED. */
void expect_searches(char *const *classpath);

bool is_tree_full(void);

/*
 * Resolves an absolute path as the thread would, and marks the links and the missing name on the
 * way as used. NULL if it leads nowhere, or into /proc or /sys.
 */
struct node *walk(long thread, const char *path, bool follow);

/* The same below the node that was walked last, as if that were the root. */
struct node *walk_inside(long thread, struct node *root, const char *path, bool follow);

enum { NO_PROCESS, ALL_PROCESSES = -1 };
/* Whose directory in /proc a walk has led into since the last call. /proc itself stands for all. */
long take_walked_process(void);

/* The real path of the node that walk returned last. */
const char *walked_path(void);

/* Each is for that node. A use counts only while the node holds what it did at first. */
void mark_used(struct node *node, int how);
void mark_written(struct node *node, int how);
void mark_listed(struct node *node);

/* Has calls that would teach nothing new go past the launcher. */
void share_seen(struct seen *table);

/* For a call that has only looked at the node that walk returned last, by this absolute path. */
void offer_as_seen(const struct node *node, const char *spelt, enum sight sight, bool follows);

/* For a directory with a history that is about to be renamed: all in it is read and written. */
void mark_uprooted(struct node *node);

/* Stands for a socket in the abstract namespace. */
struct node *abstract_socket(const char *name);

/* Writes "KIND FLAGS INODE CTIME MTIME HISTORY PATH" and a NUL for each name that counts, parents
 * first. */
bool write_tree(const char *file);
