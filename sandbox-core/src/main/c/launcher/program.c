#include "program.h"

#include <elf.h>
#include <sys/stat.h>

#include "blind_spot.h"
#include "caller.h"
#include "ledger.h"
#include "read_list.h"

enum { MAX_INTERPRETERS = 5 };

static bool privileges_dropped, has_program;

void note_privileges_dropped(void) { privileges_dropped = true; }

bool took_program(void) {
  bool took = has_program;
  has_program = false;
  return took;
}

bool passes_observer(uint64_t environment) {
  static char entry[PATH_MAX];
  uint64_t last = 0, pointers[SMALLEST_PAGE / 8];
  for (size_t size; environment; environment += size) {
    size = SMALLEST_PAGE - environment % SMALLEST_PAGE;
    if (size < 8 || !read_memory(pointers, environment, size)) return false;
    for (size_t i = 0; i < size / 8; last = pointers[i++]) {
      if (!pointers[i])
        return last && read_text(entry, last) && value_in_entry(entry, LEDGER_VARIABLE);
    }
  }
  return false;
}

/* The kernel opens a script's interpreter and a program's loader with no call. */
static bool read_interpreter(int fd, char found[PATH_MAX]) {
  union {
    Elf64_Ehdr elf;
    char line[257];
  } head = {0};
  KERNEL(SYS_read, fd, head.line, sizeof head.line - 1);
  if (after_prefix(head.line, "#!")) {
    append(found, first_word(head.line + 2));
    return *found;
  }
  if (!after_prefix(head.line, ELFMAG) || head.elf.e_ident[EI_CLASS] != ELFCLASS64) return false;
  for (size_t i = 0; i < head.elf.e_phnum; i++) {
    Elf64_Phdr part = {0};
    KERNEL(SYS_pread64, fd, &part, sizeof part, head.elf.e_phoff + i * sizeof part);
    if (part.p_type == PT_INTERP && part.p_filesz < PATH_MAX) {
      found[part.p_filesz] = 0;
      return KERNEL(SYS_pread64, fd, found, part.p_filesz, part.p_offset) > 0;
    }
  }
  return false;
}

void observe_program(struct node *node) {
  static char interpreter[PATH_MAX];
  has_program = node->kind == REGULAR;
  for (int depth = 0; node && depth <= MAX_INTERPRETERS; depth++) {
    bool known = node->original && node->flags & RUN;
    mark_used(node, READ | RUN);
    mark_consulted(node);
    if (known || node->kind != REGULAR) return;
    struct stat status = {0};
    KERNEL(SYS_newfstatat, AT_FDCWD, walked_path(), &status, 0);
    if (privileges_dropped && status.st_mode & (S_ISUID | S_ISGID)) {
      note_blind_spot(SETUID, node->name);
    }
    int fd = open_file(walked_path(), O_RDONLY);
    bool interpreted = fd >= 0 && read_interpreter(fd, interpreter);
    KERNEL(SYS_close, fd);
    node = interpreted ? resolve(AT_FDCWD, interpreter, true) : NULL;
  }
}
