/* Where the view of files falls short. */
#pragma once

#include "text.h"

/* Why the view of files is incomplete. FileTrace.java has the words. */
enum blind_spot {
  SEES_ALL,
  NO_PTRACE,
  NO_LISTENER,
  LISTENER_TAKEN,
  OTHER_ABI,
  NOT_DUMPABLE,
  OTHER_MOUNTS,
  SETUID,
  SERVER,
  TOO_MANY_PATHS,
  NEWER_CALL,
};

/* Keeps the first. The subject may be empty. */
void note_blind_spot(enum blind_spot why, const char *subject);

/* The first that was noted, and its subject. */
enum blind_spot first_blind_spot(void);
const char *blind_spot_subject(void);
