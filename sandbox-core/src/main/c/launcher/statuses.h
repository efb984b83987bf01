/* Takes the status of many paths, which takes a cold JVM ten times as long. */
#pragma once

#include "kernel.h"

/*
 * The file holds a letter, a path and a NUL for each, as Disk.java explains. Prints a hash of
 * it and of all statuses, and the time from which all had been as they are.
 */
bool print_statuses(const char *file);

/*
 * For each "file" row of an index, prints the mode, size, times and inode of that name in the
 * directory, as five numbers of 64 bits. All are 0 where nothing is. IndexedStatuses.java reads
 * them.
 */
bool print_indexed_statuses(const char *index, const char *directory);
