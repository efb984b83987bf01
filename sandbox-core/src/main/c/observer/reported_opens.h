/* Marks the opens after which the JVM's agent itself reports what is used of the file. */
#pragma once

#include "watch.h"

/* Holds for the next file that the calling thread opens. */
EXPORTED void sandbox_report_next_open(void);

/* Whether this open is such a one. */
bool take_reported_open(void);
