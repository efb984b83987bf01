/* Extended attributes. Those of the user count; access lists and security labels do not. */
#pragma once

#include "paths.h"

/* Each is for the node that was walked last. The name is in the caller's memory; 0 asks for all. */
void observe_attributes(struct node *node, uint64_t name);
void observe_new_attribute(struct node *node, uint64_t name);
