/* Looks into the thread whose call is trapped. Where that is refused, it notes a blind spot. */
#pragma once

#include "paths.h"

enum { SMALLEST_PAGE = 4096 };

void set_caller(long thread);
long calling_thread(void);

bool read_memory(void *to, uint64_t from, size_t size);
bool read_text(char to[PATH_MAX], uint64_t from);

/* Walks a name from one of the caller's descriptors, or from AT_FDCWD. */
struct node *resolve(int directory, const char *name, bool follow);

/* 0 if the caller has no such descriptor. */
uint64_t inode_of_descriptor(int descriptor);
