/* One process's part in the observation: check in, learn which values it touched, check out. */
#pragma once

#include "ledger.h"

#define EXPORTED __attribute__((visibility("default")))

extern char **environ;

/* NULL in a process that is not observed. */
extern struct ledger *ledger;

/* For the library's constructor. */
void check_in(int argc, char **argv, char **envp, void (*attach_runtime)(int ledger_fd));

/* Copies what this process has read and loaded so far into the ledger. */
void harvest(void);
void note_libraries(void);

/* False in the child of a vfork, which borrows its parent's memory, and after checking out. */
bool is_checked_in(void);
void check_out(void);

/* Has SIGPIPE and SIGTERM check out, where they would kill the process. */
void catch_fatal_signals(void);

void before_fork(void);
void after_fork(long result);

/* Maps one of the ledger's two areas privately, so that this process's touches show. */
char *map_watched(int fd, size_t offset);
bool is_in_watched_area(const char *memory);
char *watched_entry(const struct variable *variable);

/* The variable, if the entry is one whose value can be passed on without being touched. */
struct variable *watched_variable(const char *entry);

/* An equal entry that can be read without that counting. Valid after a harvest. */
EXPORTED char *sandbox_unwatched_entry(char *entry);

/* Counts a variable as read, or as missed. NULL stands for all of them. */
EXPORTED void sandbox_count_as_read(const char *name);
