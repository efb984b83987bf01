/* What the launcher tells the plugin: records of a tag and two NUL-terminated texts. */
#pragma once

#include "ledger.h"

struct output {
  int fd;
  size_t used;
  char buffer[16384];
};

/* Both end the launcher if they cannot write. */
void put_bytes(struct output *to, const char *bytes, size_t length);
void flush(struct output *to);

bool open_report(const char *path);
void report(char tag, const char *what, const char *detail);
void report_number(char tag, const char *what, unsigned long number);
void report_ledger(struct ledger *ledger);

/* Writes the last record, without which the plugin trusts none. */
void close_report(void);
