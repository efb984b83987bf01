#include "watch.h"

#include <link.h>
#include <sys/prctl.h>
#include <sys/resource.h>

#include "askers.h"
#include "handover.h"
#include "twins.h"

#define PRESENT_OR_SWAPPED (3ull << 62)
#define PAGEMAP_BATCH 512

extern struct r_debug _r_debug __attribute__((weak));
extern int __cxa_atexit(void (*handler)(void *), void *argument, void *library);

struct ledger *ledger;
static char *watched;
static long checked_in_pid;
static const char *program_name = "";
static int forks_in_flight;

/* A fork write-protects this page, so a fault on it shows a fork that went past the hooks. */
static volatile char *fork_canary;

/* /proc/PID/environ ends on this page, which stays unmapped until somebody reads that file. */
static char *proc_tripwire;

char *watched_entry(const struct variable *variable) {
  return watched + variable->value_offset - variable->name_length - 1;
}

bool is_in_watched_area(const char *memory) {
  return watched && memory >= watched && memory < watched + ledger->watched_size;
}

struct variable *watched_variable(const char *entry) {
  struct variable *variable = NULL;
  for (uint32_t i = 0; !variable && is_in_watched_area(entry) && i < ledger->variable_count; i++) {
    if (watched_entry(&ledger->variables[i]) == entry) variable = &ledger->variables[i];
  }
  if (!variable) return NULL;
  const char *original = stored_text(ledger, variable->entry);
  for (uint32_t i = 0; i <= variable->name_length; i++) {
    if (entry[i] != original[i]) return NULL;
  }
  return variable;
}

char *sandbox_unwatched_entry(char *entry) {
  const struct variable *variable = watched_variable(entry);
  /* A value that was touched may have been edited in place. */
  return variable && !variable->read ? stored_text(ledger, variable->entry) : entry;
}

/* Remembers who read the most, to name it if nothing is left unread. */
static void take_blame(uint32_t newly_read) {
  if (newly_read <= ledger->most_read) return;
  ledger->most_read = newly_read;
  const char *name = last_name(program_name);
  size_t size = length_of(name) + 1;
  memcpy(ledger->greediest, name,
         size < sizeof ledger->greediest ? size : sizeof ledger->greediest);
}

void sandbox_count_as_read(const char *name) {
  if (!ledger) return;
  uint32_t unread = 0;
  for (uint32_t i = 0; i < ledger->variable_count; i++) {
    struct variable *variable = &ledger->variables[i];
    unread += !variable->read;
    if (!name || value_in_entry(stored_text(ledger, variable->entry), name)) variable->read = 1;
  }
  if (!name) take_blame(unread);
  if (name) note_asked(ledger, name, value_in_list(environ, name));
}

struct pagemap {
  int fd;
  size_t first, count;
  uint64_t entries[PAGEMAP_BATCH];
};

static bool is_mapped(struct pagemap *pages, const char *address, const char *limit) {
  size_t page = (size_t)address / ledger->page_size;
  if (page < pages->first || page >= pages->first + pages->count) {
    size_t wanted = (size_t)limit / ledger->page_size - page;
    if (wanted > PAGEMAP_BATCH) wanted = PAGEMAP_BATCH;
    long size = KERNEL(SYS_pread64, pages->fd, pages->entries, wanted * 8, page * 8);
    if (size < 8) {
      ledger->gap = GAP_NO_KERNEL_SUPPORT;
      return false;
    }
    pages->first = page;
    pages->count = (size_t)size / 8;
  }
  return pages->entries[page - pages->first] & PRESENT_OR_SWAPPED;
}

static uint32_t harvest_area(struct pagemap *pages, const char *area, size_t header) {
  uint32_t newly_read = 0;
  for (uint32_t i = 0; area && i < ledger->variable_count && !ledger->gap; i++) {
    struct variable *variable = &ledger->variables[i];
    for (size_t at = 0; !variable->read && at <= header + variable->value_length;
         at += ledger->page_size) {
      if (is_owed(variable) ||
          is_mapped(pages, area + variable->value_offset + at, area + ledger->watched_size)) {
        variable->read = 1;
        newly_read++;
      }
    }
  }
  return newly_read;
}

static void harvest_values(void) {
  struct pagemap pages;
  pages.fd = open_file("/proc/self/pagemap", O_RDONLY);
  pages.first = pages.count = 0;
  if (is_mapped(&pages, proc_tripwire, proc_tripwire + ledger->page_size)) {
    sandbox_count_as_read(NULL);
  }
  take_blame(harvest_area(&pages, watched, 0) + harvest_area(&pages, twin_area(), TWIN_HEADER));
  /* Without the page map nothing is known, and an edited value must not be replaced by a copy. */
  if (ledger->gap) sandbox_count_as_read(NULL);
  if (pages.fd >= 0) KERNEL(SYS_close, pages.fd);
}

static __attribute__((noinline)) bool writing_faults(volatile char *byte) {
  struct rusage before = {0}, after = {0};
  KERNEL(SYS_getrusage, RUSAGE_THREAD, &before);
  *byte = 1;
  KERNEL(SYS_getrusage, RUSAGE_THREAD, &after);
  return after.ru_minflt != before.ru_minflt || after.ru_majflt != before.ru_majflt;
}

static void look_for_unseen_fork(void) {
  if (!fork_canary || __atomic_load_n(&forks_in_flight, __ATOMIC_SEQ_CST)) return;
  volatile char rehearsal = 0;
  writing_faults(&rehearsal); /* takes the faults of the code and the stack */
  if (writing_faults(fork_canary) && !__atomic_load_n(&forks_in_flight, __ATOMIC_SEQ_CST)) {
    ledger->gap = GAP_UNSEEN_FORK;
  }
}

void note_libraries(void) {
  /* dl_iterate_phdr takes a lock, which the child of a fork may never get. */
  if (!&_r_debug) return;
  for (const struct link_map *library = _r_debug.r_map; library; library = library->l_next) {
    const char *name = library->l_name;
    if (name && *name && !after_prefix(name, "linux-vdso")) {
      ledger_note(ledger, NOTE_LIBRARY, name, "");
    }
  }
}

void harvest(void) {
  note_libraries();
  harvest_lookups(ledger, environ);
  if (!watched) return;
  look_for_unseen_fork();
  harvest_values();
}

bool is_checked_in(void) { return checked_in_pid == KERNEL(SYS_getpid); }

void check_out(void) {
  if (!ledger) return;
  harvest();
  if (is_checked_in() && __atomic_exchange_n(&checked_in_pid, 0, __ATOMIC_SEQ_CST)) {
    ledger_expect(ledger, -1);
  }
}

void before_fork(void) {
  look_for_unseen_fork();
  __atomic_add_fetch(&forks_in_flight, 1, __ATOMIC_SEQ_CST);
  ledger_expect(ledger, 1);
}

void after_fork(long result) {
  if (fork_canary) *fork_canary = 1;
  if (result == 0) {
    checked_in_pid = KERNEL(SYS_getpid);
    forks_in_flight = 0;
    return;
  }
  if (result < 0) ledger_expect(ledger, -1);
  __atomic_sub_fetch(&forks_in_flight, 1, __ATOMIC_SEQ_CST);
}

/* Points /proc/PID/environ at a copy whose last terminator is the first byte of the tripwire. */
static bool lay_tripwires(char *const *entries) {
  size_t page = ledger->page_size, size = 0;
  for (char *const *entry = entries; *entry; entry++) size += length_of(*entry) + 1;
  size_t span = round_up(size, page);
  char *area = allocate(page + span + page);
  unsigned long stat[STAT_FIELDS] = {0};
  if (!area || !read_process_stat("/proc/self/stat", stat)) return false;
  fork_canary = area;
  *fork_canary = 1;
  proc_tripwire = area + page + span;
  char *start = proc_tripwire + 1 - size, *at = start;
  for (char *const *entry = entries; *entry; entry++) {
    size_t length = length_of(*entry);
    memcpy(at, *entry, length);
    at += length + 1;
  }
  struct prctl_mm_map layout = {
      .start_code = stat[26],
      .end_code = stat[27],
      .start_stack = stat[28],
      .start_data = stat[45],
      .end_data = stat[46],
      .start_brk = stat[47],
      .brk = (unsigned long)KERNEL(SYS_brk, 0),
      .arg_start = stat[48],
      .arg_end = stat[49],
      .env_start = (size_t)start,
      .env_end = (size_t)at,
      .exe_fd = (uint32_t)-1,
  };
  return KERNEL(SYS_prctl, PR_SET_MM, PR_SET_MM_MAP, &layout, sizeof layout, 0) == 0;
}

char *map_watched(int fd, size_t offset) {
  char *room = allocate(ledger->watched_size + WINDOW);
  char *area = room ? map((void *)round_up((size_t)room, WINDOW), ledger->watched_size,
                          MAP_PRIVATE | MAP_FIXED, fd, offset)
                    : NULL;
  if (area) KERNEL(SYS_madvise, area, ledger->watched_size, MADV_NOHUGEPAGE);
  return area;
}

/* Only original values are watched. Whoever computed any other has been seen reading its source. */
static bool watch_values(int fd, char **entries) {
  if (!lay_tripwires(entries) || !(watched = map_watched(fd, WATCHED_OFFSET))) return false;
  for (; *entries; entries++) {
    for (uint32_t i = 0; i < ledger->variable_count; i++) {
      const struct variable *variable = &ledger->variables[i];
      if (!variable->read && same_text(*entries, stored_text(ledger, variable->entry))) {
        *entries = watched_entry(variable);
        break;
      }
    }
  }
  return true;
}

static void check_out_last(void *unused) {
  (void)unused;
  check_out();
}

void check_in(int argc, char **argv, char **envp, void (*attach_runtime)(int ledger_fd)) {
  /* glibc sets environ in its own constructor. If it is set, other code has had the values. */
  bool first = !environ;
  /* Only glibc passes arguments. */
  if (first && argc > 0) program_name = argv[0];
  if (first) remember_asker(argc, argv);
  char **entries = first ? envp : environ;
  const char *location = remove_observer(entries);
  int fd = location ? open_file(location, O_RDWR) : -1;
  if (fd < 0) return;
  ledger = map(NULL, sizeof *ledger, MAP_SHARED, fd, 0);
  if (ledger) {
    checked_in_pid = KERNEL(SYS_getpid);
    if (!first) {
      ledger->gap = GAP_LATE_START;
    } else if (!watch_values(fd, entries)) {
      ledger->gap = GAP_NO_KERNEL_SUPPORT;
    } else {
      attach_runtime(fd);
      catch_fatal_signals();
    }
    note_libraries();
    /* Registered first and for no library, so it runs after every destructor. */
    __cxa_atexit(check_out_last, NULL, NULL);
  }
  KERNEL(SYS_close, fd);
}
