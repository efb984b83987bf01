#include "request.h"

static int hex_digit(char digit) { return digit <= '9' ? digit - '0' : digit - 'a' + 10; }

static char *decode(char *to, const char *from) {
  while (*from) {
    if (from[0] == '%' && from[1] && from[2]) {
      *to++ = (char)(hex_digit(from[1]) * 16 + hex_digit(from[2]));
      from += 3;
    } else {
      *to++ = *from++;
    }
  }
  *to = 0;
  return to + 1;
}

/* The texts with this tag, with room for the observer's two entries. */
static char **all_tagged(char **records, char tag) {
  char **list = allocate((count_of(records) + 3) * sizeof *list);
  if (!list) quit(125);
  for (char **end = list; *records; records++) {
    if (**records == tag) *end++ = *records + 1;
  }
  return list;
}

static const char *tagged(char **records, char tag) {
  while (*records && **records != tag) records++;
  return *records ? *records + 1 : NULL;
}

/* Cuts their records off the list, the last first. */
static size_t take_companions(char **records, struct companion *companions) {
  size_t count = 0;
  for (size_t i = count_of(records); i-- > 0;) {
    if (*records[i] != 'k') continue;
    char **own = records + i + 1;
    companions[count++] = (struct companion){all_tagged(own, 'a'), all_tagged(own, 'e'),
                                             all_tagged(own, 'p'), tagged(own, 'd')};
    records[i] = NULL;
  }
  return count;
}

bool read_request(struct request *request, char **entries) {
  size_t count = count_of(entries), size = 1;
  for (size_t i = 0; i < count; i++) size += length_of(entries[i]) + 1;
  char **records = allocate((count + 1) * sizeof *records);
  char *text = allocate(size);
  struct companion *companions = allocate((count + 1) * sizeof *companions);
  if (!records || !text || !companions) return false;
  for (size_t i = 0; i < count; i++) {
    char *value = entries[i];
    while (*value && *value++ != '=') continue;
    unsigned long index = parse_number(entries[i] + 1);
    if (entries[i][0] == 'R' && index < count) {
      records[index] = text;
      text = decode(text, value);
    }
    memset(entries[i], 0, length_of(entries[i]));
  }
  size_t companion_count = take_companions(records, companions);
  const char *grace = tagged(records, 'g'), *handlers = tagged(records, 'h');
  const char *java = tagged(records, 'J');
  *request = (struct request){
      .companions = companions,
      .companion_count = companion_count,
      .arguments = all_tagged(records, 'a'),
      .environment = all_tagged(records, 'e'),
      .readable = all_tagged(records, 'r'),
      .writable = all_tagged(records, 'w'),
      .directory = tagged(records, 'd'),
      .report = tagged(records, 'f'),
      .observer = tagged(records, 'o'),
      .agent = tagged(records, 'A'),
      .newest_java = java ? (uint32_t)parse_number(java) : 0,
      .trace = tagged(records, 't'),
      .workspace = tagged(records, 'W'),
      .scratch = all_tagged(records, 's'),
      .classpath = all_tagged(records, 'c'),
      .resolvers = all_tagged(records, 'n'),
      .ranged_jars = all_tagged(records, 'j'),
      .build_thread = tagged(records, 'B'),
      .grace_millis = grace ? (long)parse_number(grace) : 0,
      .handler_millis = handlers ? (long)parse_number(handlers) : 0,
      .in_use = tagged(records, 'u'),
      .leaves_running = tagged(records, 'G'),
      .own_servers = tagged(records, 'V'),
      .twins = tagged(records, 'T'),
      .shares_seen = tagged(records, 'R'),
      .new_session = tagged(records, 'S'),
      .filter_calls = tagged(records, 'F'),
      .landlock = tagged(records, 'L'),
      .close_network = tagged(records, 'N'),
  };
  return request->arguments[0] && request->directory && request->report;
}
