#include "attributes.h"

#include "caller.h"
#include "peers.h"

#define USERS_OWN "user."

static char text[XATTR_LIST_MAX];

static bool has_users_own(void) {
  long size = KERNEL(SYS_llistxattr, walked_path(), text, sizeof text);
  for (long at = 0; at < size; at += (long)length_of(text + at) + 1) {
    if (after_prefix(text + at, USERS_OWN)) return true;
  }
  return false;
}

void observe_attributes(struct node *node, uint64_t name) {
  mark_used(node, 0);
  if (!node->original || node->kind == MISSING || node->flags & ATTRIBUTES) return;
  if (name && !(read_text(text, name) && after_prefix(text, USERS_OWN))) return;
  node->flags |= ATTRIBUTES | (has_users_own() ? HAD_ATTRIBUTES : 0);
}

/* cp and sed copy a file's permissions as an access list, and its label along with them. */
void observe_new_attribute(struct node *node, uint64_t name) {
  if (!(node->flags & SCRATCH) && read_text(text, name) && !after_prefix(text, "system.") &&
      !same_text(text, "security.selinux")) {
    note_contact(ATTRIBUTE, walked_path());
  }
}
