/* The processes that are still there when the command has ended. */
#ifndef SANDBOX_STRAGGLERS_H
#define SANDBOX_STRAGGLERS_H

/* Reports the name of each, and the files that it has open for writing. */
void report_stragglers(void);

#endif
