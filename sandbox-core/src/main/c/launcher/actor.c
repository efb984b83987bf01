#include "actor.h"

#include <signal.h>

#include "processes.h"

#define SLOTS 32768
#define START_FIELD 22

/* No id can be given out twice within this time. */
#define TRUSTED_NANOS 20000000

static struct actor {
  long thread, leader;
  unsigned long start;
  int64_t seen;
  uint32_t identity;
  enum intent intent;
} actors[SLOTS];

static long current;
static char *const *resolvers;

static struct actor *known;

void set_actor(long thread) {
  current = thread;
  known = NULL;
}

void name_resolvers(char *const *names) { resolvers = names; }

void forget_actor(long thread) {
  struct actor *actor = &actors[thread % SLOTS];
  if (actor->thread == thread) actor->thread = 0;
}

static const char *status_field(long thread, const char *label) {
  const char *value = field_of(in_process(thread, "/status"), label);
  return value ? value : "";
}

static uint64_t signal_set(long thread, const char *label) {
  uint64_t set = 0;
  for (const char *digit = status_field(thread, label); *digit > ' '; digit++) {
    set = set * 16 + (uint64_t)(*digit <= '9' ? *digit - '0' : *digit - 'a' + 10);
  }
  return set;
}

bool is_ignored_by(long thread, int signal) {
  if (signal <= 0) return false;
  uint64_t bit = 1ull << (signal - 1);
  bool is_harmless = signal == SIGCHLD || signal == SIGURG || signal == SIGWINCH;
  return signal_set(thread, "\nSigIgn:\t") & bit ||
         (is_harmless && !(signal_set(thread, "\nSigCgt:\t") & bit));
}

bool is_handled_by(long thread, int signal) {
  return signal_set(thread, "\nSigCgt:\t") & 1ull << (signal - 1) &&
         *status_field(thread, "\nState:\t") != 'Z';
}

/* Nobody tells of an untraced thread's end, so its start tells it from another with its id. */
static struct actor *slot_of(long thread) {
  static uint32_t count;
  struct actor *actor = &actors[thread % SLOTS];
  int64_t now = monotonic_nanos();
  if (actor->thread != thread || now - actor->seen > TRUSTED_NANOS) {
    unsigned long stat[STAT_FIELDS] = {0};
    read_process_stat(in_process(thread, "/stat"), stat);
    if (actor->thread != thread || actor->start != stat[START_FIELD]) {
      long leader = (long)parse_number(status_field(thread, "\nTgid:\t"));
      *actor = (struct actor){.thread = thread,
                              .leader = leader ? leader : thread,
                              .start = stat[START_FIELD],
                              .identity = ++count};
    }
  }
  actor->seen = now;
  return actor;
}

static struct actor *current_actor(void) {
  if (!known) known = slot_of(slot_of(current)->leader);
  return known;
}

uint32_t actor_identity(void) { return current_actor()->identity; }

static uint64_t letter(char name) { return 1ull << (name >= 'A' && name <= 'z' ? name - 'A' : 63); }

static uint64_t letters_of(const char *option) {
  if (same_text(option, "--force")) option = "-f";
  if (same_text(option, "--recursive")) option = "-r";
  if (same_text(option, "--parents")) option = "-p";
  if (same_text(option, "--verbose")) option = "-v";
  uint64_t letters = 0;
  while (*++option) letters |= letter(*option == 'R' ? 'r' : *option);
  return letters & ~letter('v');
}

static enum intent read_intent(void) {
  size_t size;
  const char *text = read_about(in_process(current, "/cmdline"), &size), *name = last_name(text);
  uint64_t options = 0;
  for (const char *word = text; word < text + size && !same_text(word, "--");
       word += length_of(word) + 1) {
    if (*word == '-') options |= letters_of(word);
    /* A JVM goes by its main class, which follows the class path. */
    if (same_text(name, "java") && same_text(word, "-cp")) {
      word += length_of(word) + 1;
      if (word + length_of(word) + 1 < text + size) name = word + length_of(word) + 1;
    }
  }
  if (same_text(name, "rm") && options == letter('f')) return REMOVES_FILES;
  if (same_text(name, "rm") && options == (letter('f') | letter('r'))) return REMOVES_TREES;
  if (same_text(name, "mkdir") && options == letter('p')) return PROVIDES_DIRECTORIES;
  if (same_text(name, "make") || same_text(name, "gmake") || same_text(name, "ninja"))
    return COMPARES_TIMES;
  for (char *const *resolver = resolvers; resolver && *resolver; resolver++) {
    /* A library may hold its own copy of a class, in a package of its own. */
    for (const char *at = name; *at; at++) {
      if ((at == name || at[-1] == '.') && same_text(at, *resolver)) return RESOLVES_MODULES;
    }
  }
  return UNKNOWN_INTENT;
}

enum intent actor_intent(void) {
  struct actor *actor = current_actor();
  if (!actor->intent) actor->intent = read_intent();
  return actor->intent;
}

const char *actor_command(void) {
  size_t at;
  char *text = read_about(in_process(current, "/cmdline"), &at);
  while (at--) {
    if (!text[at]) text[at] = ' ';
  }
  return text;
}

unsigned actor_umask(void) {
  unsigned mask = 0;
  for (const char *digit = status_field(current, "\nUmask:\t"); *digit >= '0' && *digit <= '7';
       digit++) {
    mask = mask * 8 + (unsigned)(*digit - '0');
  }
  return mask;
}
