#include "imports.h"

#include <dlfcn.h>
#include <link.h>
#include <stdlib.h>
#include <sys/auxv.h>

#include "runtime.h"

#define MAX_SLOTS 32

extern struct r_debug _r_debug __attribute__((weak));

struct slots {
  size_t count;
  void **places[MAX_SLOTS], *functions[MAX_SLOTS];
};

static bool is_ours(const char *memory) {
  return is_in_watched_area(memory) ||
         (memory >= twin_area() && memory < twin_area() + ledger->watched_size);
}

/* The page stays, and with it the evidence. */
static void free_unless_ours(void *memory) {
  if (!is_ours(memory)) free(memory);
}

static void *move_to_heap(void *memory, size_t size) {
  if (!is_ours(memory)) return realloc(memory, size);
  size_t used = length_of(memory) + 1;
  void *copy = malloc(size);
  return copy ? memcpy(copy, memory, used < size ? used : size) : NULL;
}

/* The loader has made some of these addresses absolute, depending on the machine. */
static size_t dynamic_entry(const struct link_map *object, int64_t tag, bool is_address) {
  for (const Elf64_Dyn *entry = object->l_ld; entry->d_tag != DT_NULL; entry++) {
    size_t value = entry->d_un.d_val;
    if (entry->d_tag == tag)
      return is_address && value < object->l_addr ? value + object->l_addr : value;
  }
  return 0;
}

/* Older headers turn strdup into __strdup. */
static bool is_named(const char *symbol, const char *name) {
  return same_text(symbol, name) || (after_prefix(symbol, "__") && same_text(symbol + 2, name));
}

static bool find_slots(const struct link_map *object, struct replacement wanted,
                       struct slots *slots) {
  static const int64_t tables[][2] = {{DT_JMPREL, DT_PLTRELSZ}, {DT_RELA, DT_RELASZ}};
  const Elf64_Sym *symbols = (void *)dynamic_entry(object, DT_SYMTAB, true);
  const char *names = (void *)dynamic_entry(object, DT_STRTAB, true);
  size_t before = slots->count;
  for (size_t table = 0; symbols && names && table < 2; table++) {
    const Elf64_Rela *all = (void *)dynamic_entry(object, tables[table][0], true);
    size_t count = all ? dynamic_entry(object, tables[table][1], false) / sizeof *all : 0;
    for (size_t i = 0; i < count; i++) {
      const Elf64_Sym *symbol = &symbols[ELF64_R_SYM(all[i].r_info)];
      if (symbol == symbols || symbol->st_shndx != SHN_UNDEF ||
          !is_named(names + symbol->st_name, wanted.name))
        continue;
      /* Such a function's address is the program's own stub, which our call would come back to. */
      if (slots->count == MAX_SLOTS || symbol->st_value) return false;
      slots->places[slots->count] = (void **)(object->l_addr + all[i].r_offset);
      slots->functions[slots->count++] = wanted.function;
    }
  }
  return slots->count > before;
}

static void fill_slots(const struct slots *slots, size_t base, const Elf64_Phdr *parts,
                       size_t count) {
  size_t start = 0, end = 0, page = ledger->page_size;
  for (size_t i = 0; i < count; i++) {
    if (parts[i].p_type != PT_GNU_RELRO) continue;
    start = (base + parts[i].p_vaddr) / page * page;
    end = (base + parts[i].p_vaddr + parts[i].p_memsz) / page * page;
  }
  if (KERNEL(SYS_mprotect, start, end - start, PROT_READ | PROT_WRITE) < 0) return;
  for (size_t i = 0; i < slots->count; i++) *slots->places[i] = slots->functions[i];
  KERNEL(SYS_mprotect, start, end - start, PROT_READ);
}

static bool find_allocator(const struct link_map *object, struct slots *slots) {
  bool frees = find_slots(object, (struct replacement){"free", free_unless_ours}, slots);
  return find_slots(object, (struct replacement){"realloc", move_to_heap}, slots) && frees;
}

/* A plug-in runs only once one of its symbols has been looked up. */
static void *look_up_in_plug_in(void *handle, const char *name) {
  for (const struct link_map *object = _r_debug.r_map->l_next; object; object = object->l_next) {
    const Elf64_Ehdr *head = (void *)object->l_addr;
    struct slots slots = {0};
    if (object != handle || !head) continue;
    find_allocator(object, &slots);
    fill_slots(&slots, object->l_addr, (void *)(object->l_addr + head->e_phoff), head->e_phnum);
  }
  return dlsym(handle, name);
}

void replace_imports(const struct replacement *replacements) {
  const struct link_map *program = &_r_debug ? _r_debug.r_map : NULL;
  struct slots slots = {0};
  if (!program || !find_allocator(program, &slots)) return;
  for (; replacements->name; replacements++) {
    if (!find_slots(program, *replacements, &slots)) return;
  }
  find_slots(program, (struct replacement){"dlsym", look_up_in_plug_in}, &slots);
  fill_slots(&slots, program->l_addr, (void *)getauxval(AT_PHDR), getauxval(AT_PHNUM));
}
