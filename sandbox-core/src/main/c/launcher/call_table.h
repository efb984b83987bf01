/* The system calls that are trapped, and what each does. */
#pragma once

#include "filter.h"

enum { NONE = -1 };

enum effect {
  OPEN,
  OPEN_HOW,
  STATUS,
  TEST,
  GET_ATTRIBUTE,
  LIST_ATTRIBUTES,
  SET_ATTRIBUTE,
  LIST,
  EXECUTE,
  OVERWRITE,
  MAKE_DIRECTORY,
  CREATE,
  ALTER,
  REMOVE,
  RENAME,
  HARD_LINK,
  CONNECT,
  BIND,
  SEND,
  SEND_MANY,
  SIGNAL,
  SIGNAL_BY_DESCRIPTOR,
  SHARE_BY_KEY,
  SHARE,
  ADMINISTER,
  REMOUNT,
  SOCKET,
  WAIT,
  NAMESPACE,
};

/*
 * Each number is the place of an argument. A second path follows the first in the same way. For a
 * call about a process, the directory stands for that process and the flags for the signal.
 */
struct call {
  short number;
  signed char effect, directory, path, flags;
  bool follows;
};

/* A call that reads from a descriptor. Without a size it may read all, and without an offset it
 * reads from the descriptor's position. */
struct read_call {
  short number;
  signed char descriptor, size, offset;
};

/* NULL for any other call. */
const struct read_call *find_read(long number);

/* Adds an answer for each of them to the filter that is being assembled. */
void trap_reads(uint32_t action);

/* Whether no kernel had a call of this number when the table was made. */
bool is_newer_than_table(long number);

/* NULL for a call that is not in the table. */
const struct call *find_call(long number);

/* Adds an answer for each call to the filter that is being assembled, and for network sockets if
 * asked. */
void trap_calls(uint32_t action, bool sockets);
