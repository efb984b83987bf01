/* Sums up the status of many paths, which takes a cold JVM ten times as long. */
#pragma once

#include "kernel.h"

/*
 * The file holds a letter, a path and a NUL for each, as WatchList.java explains. Prints a hash of
 * it and of all statuses, and the time from which all had been as they are.
 */
bool print_statuses(const char *file);
