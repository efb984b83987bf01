/* What the launcher tells the plugin: records of a tag and two NUL-terminated texts. */
#pragma once

#include "ledger.h"

struct output {
  int fd;
  size_t used;
  char buffer[16384];
};

/* After an error, both leave the file empty and the descriptor negative, and do nothing more. */
void put_bytes(struct output *to, const char *bytes, size_t length);
void flush(struct output *to);

/* For any of the launcher's files. The report tells of it, and the plugin then stores nothing. */
void note_write_error(long error);

/* The command runs even if this fails, since the launcher's exit code tells enough. */
void open_report(const char *path);
void report(char tag, const char *what, const char *detail);
void report_number(char tag, const char *what, unsigned long number);
void report_ledger(struct ledger *ledger);

/* Writes the last record, without which the plugin trusts none. */
void close_report(void);
