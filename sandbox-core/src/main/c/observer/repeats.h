/* Keeps calls from the launcher that it has recorded already. */
#pragma once

#include "seen.h"

/* The directory to make the call with: one that the filter lets pass, or else the given one. */
int directory_for(int directory, const char *path, enum sight sight, bool follows);
