/*
 * Lists the files that the command reads while it still runs, so that the plugin can begin to hash
 * them. The list lies beside the trace. A row is "INODE CTIME PATH" and a NUL.
 */
#pragma once

#include "paths.h"

void begin_read_list(const char *trace);

/* For the node that walk returned last, which the command is about to read or run. */
void mark_consulted(struct node *node);

/* Writes what has gathered, unless it has done so only just now. */
void publish_read_list(void);

void end_read_list(void);
