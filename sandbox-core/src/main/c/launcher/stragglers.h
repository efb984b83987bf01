/* The processes that are still there when the command has ended. */
#pragma once

/* Reports the name of each, and the files that it has open for writing. */
void report_stragglers(void);
