#include "handover.h"

#include <elf.h>
#include <sys/stat.h>
#include <unistd.h>

#if defined(__x86_64__)
#define OWN_MACHINE EM_X86_64
#else
#define OWN_MACHINE EM_AARCH64
#endif

#define MAX_INTERPRETERS 4
#define SHEBANG_SIZE 256

union file_head {
  Elf64_Ehdr elf;
  char bytes[1024];
};

static bool is_dynamic_program(const union file_head *head, size_t size) {
  if (size < sizeof head->elf || !after_prefix(head->bytes, ELFMAG) ||
      head->elf.e_ident[EI_CLASS] != ELFCLASS64 || head->elf.e_machine != OWN_MACHINE ||
      head->elf.e_phoff > size) {
    return false;
  }
  for (size_t i = 0; i < head->elf.e_phnum; i++) {
    size_t offset = head->elf.e_phoff + i * sizeof(Elf64_Phdr);
    Elf64_Word type;
    if (offset + sizeof type > size) return false;
    memcpy(&type, head->bytes + offset, sizeof type);
    if (type == PT_INTERP) return true;
  }
  return false;
}

static bool inspect(struct ledger *ledger, const char *path, const char *search_path, int depth) {
  struct stat status = {0};
  if (KERNEL(SYS_newfstatat, *path == '/' ? OWN_DIRECTORY : AT_FDCWD, path, &status, 0) < 0 ||
      !S_ISREG(status.st_mode)) {
    return false;
  }
  ledger_note(ledger, NOTE_PROGRAM, path, search_path);
  union file_head head = {0};
  long size = 0;
  int fd = open_file(path, O_RDONLY);
  if (fd >= 0) {
    size = KERNEL(SYS_read, fd, head.bytes, sizeof head.bytes);
    KERNEL(SYS_close, fd);
  }
  if (size > 2 && after_prefix(head.bytes, "#!") && depth < MAX_INTERPRETERS) {
    head.bytes[SHEBANG_SIZE] = 0;
    return inspect(ledger, first_word(head.bytes + 2), "", depth + 1);
  }
  if (size > 0 && !(status.st_mode & (S_ISUID | S_ISGID)) &&
      is_dynamic_program(&head, (size_t)size)) {
    return true;
  }
  ledger_note(ledger, NOTE_OPAQUE, path, "");
  return false;
}

bool inspect_program(struct ledger *ledger, const char *path, const char *search_path) {
  return inspect(ledger, path, search_path ? search_path : "", 0);
}

size_t observer_scratch_size(struct ledger *ledger, char *const *entries) {
  const char *own = value_in_list(entries, "LD_PRELOAD");
  if (!own) return 1;
  return 2 * length_of(own) + length_of(stored_text(ledger, ledger->preload_entry)) + 64;
}

static char **find_entry(char **entries, const char *name) {
  while (*entries && !value_in_entry(*entries, name)) entries++;
  return entries;
}

void add_observer(struct ledger *ledger, char **entries, char *scratch) {
  char *preload = stored_text(ledger, ledger->preload_entry);
  char **end = entries + count_of(entries);
  char **own = find_entry(entries, "LD_PRELOAD");
  if (*own) {
    /* The user's libraries come first, as they would without us. */
    end[0] = scratch;
    char *both = append(append(scratch, OWN_PRELOAD_VARIABLE "="), *own) + 1;
    append(append(append(both, *own), ":"), preload + sizeof "LD_PRELOAD");
    *own = both;
  } else {
    end[0] = preload;
  }
  end[1] = stored_text(ledger, ledger->ledger_entry);
  end[2] = NULL;
}

void pass_observer(struct ledger *ledger, const char *program, char **entries) {
  if (!inspect_program(ledger, program, NULL)) return;
  char *scratch = allocate(observer_scratch_size(ledger, entries));
  if (scratch) add_observer(ledger, entries, scratch);
}

const char *remove_observer(char **entries) {
  char **location_entry = find_entry(entries, LEDGER_VARIABLE);
  if (!*location_entry || location_entry == entries) return NULL;
  const char *location = value_in_entry(*location_entry, LEDGER_VARIABLE);
  char **gap = location_entry - 1;
  char *own = value_in_entry(*gap, OWN_PRELOAD_VARIABLE);
  char **preload = find_entry(entries, "LD_PRELOAD");
  if (own && *preload) *preload = own;
  while ((gap[0] = gap[2])) gap++;
  /* Runtimes find the auxiliary vector just past the list's end: make the two spare slots a pair
   * that they skip. */
  gap[1] = (char *)AT_IGNORE;
  return location;
}
