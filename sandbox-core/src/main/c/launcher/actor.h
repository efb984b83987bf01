/* Who makes the call that is trapped: one program in one process, whichever thread it is. */
#pragma once

#include "text.h"

/* The commands of which it is known what they make of a look at a file. */
enum intent {
  UNKNOWN_INTENT = 1,
  REMOVES_FILES,        /* rm -f */
  REMOVES_TREES,        /* rm -rf */
  PROVIDES_DIRECTORIES, /* mkdir -p */
  COMPARES_TIMES,       /* make and ninja */
  RESOLVES_MODULES, /* one of the resolvers, which list a directory only to look a few names up */
};

void name_resolvers(char *const *names);

void set_actor(long thread);

/* For a thread that has ended, or is about to become another program. */
void forget_actor(long thread);

/* Whether an untraced thread would never get to see the signal. */
bool is_ignored_by(long thread, int signal);

/* Whether it is alive, and has a handler for the signal. */
bool is_handled_by(long thread, int signal);

/* Never 0, and never the same for two actors. */
uint32_t actor_identity(void);
enum intent actor_intent(void);
unsigned actor_umask(void);

/* Its command line, with spaces between the words. */
const char *actor_command(void);
