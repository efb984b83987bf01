/* What the launcher tells the plugin: records of a tag and two NUL-terminated texts. */
#ifndef SANDBOX_REPORT_H
#define SANDBOX_REPORT_H

#include "ledger.h"

bool open_report(const char *path);
void report_number(char tag, const char *what, unsigned long number);
void report_ledger(struct ledger *ledger);

/* Writes the last record, without which the plugin trusts none. */
void close_report(void);

#endif
