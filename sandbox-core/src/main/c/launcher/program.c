#include "program.h"

#include <elf.h>
#include <sys/stat.h>

#include "blind_spot.h"
#include "caller.h"

enum { MAX_INTERPRETERS = 5 };

static bool privileges_dropped;

void note_privileges_dropped(void) { privileges_dropped = true; }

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
  for (int depth = 0; node && depth <= MAX_INTERPRETERS; depth++) {
    bool known = node->original && node->flags & RUN;
    mark_used(node, READ | RUN);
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
