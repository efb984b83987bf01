/*
 * Replaces functions for the executable alone, in its own import slots. Exporting them would slow
 * every program.
 */
#pragma once

#include "kernel.h"

struct replacement {
  const char *name;
  void *function;
};

/*
 * Replaces all of the list, which ends with an empty item, or none. Since the executable will then
 * hold pointers to watched pages, free and realloc are replaced too, also in its plug-ins.
 */
void replace_imports(const struct replacement *replacements);
