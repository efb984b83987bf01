/*
 * Gives the agent to the JDK's tools, such as jar and javac, whoever starts them. Without it, their
 * JVM copies every variable as soon as it is asked for one.
 */
#include <unistd.h>

#include "hooks.h"

#define OLDEST_KNOWN_JAVA 17

/* The function of libjli in which every launcher of a JDK begins. */
int JLI_Launch(int argc, char **argv, int own_count, const char **own, int path_count,
               const char **path, const char *version, const char *short_version,
               const char *program, const char *launcher, unsigned char is_tool,
               unsigned char has_wildcards, unsigned char is_windowed, int ergonomics);

static bool holds(const char *text, const char *part) {
  for (; text && *text; text++) {
    if (after_prefix(text, part)) return true;
  }
  return false;
}

/* A JVM refuses to write an archive of its classes while it has an agent. Options may also come
 * from a file. */
static bool rules_out_agent(const char *options) {
  return holds(options, "-agentpath:") || holds(options, "-Xshare:dump") ||
         holds(options, "Archive") || holds(options, "DumpInfo") || holds(options, "AOT") ||
         holds(options, "VMOptionsFile") || holds(options, "-XX:Flags");
}

static bool takes_agent(int argc, char **argv, const char *version) {
  unsigned long release = parse_number(version);
  if (release < OLDEST_KNOWN_JAVA || release > ledger->newest_java) return false;
  for (int i = 1; i < argc; i++) {
    if (after_prefix(argv[i], "-J") && rules_out_agent(argv[i])) return false;
  }
  /* A JVM does not start without an agent that it was given. */
  const char *agent = after_prefix(stored_text(ledger, ledger->agent_option), AGENT_OPTION);
  return !rules_out_agent(value_in_list(environ, "JAVA_TOOL_OPTIONS")) &&
         !rules_out_agent(value_in_list(environ, "_JAVA_OPTIONS")) &&
         KERNEL(SYS_faccessat, OWN_DIRECTORY, agent, R_OK) == 0;
}

EXPORTED int JLI_Launch(int argc, char **argv, int own_count, const char **own, int path_count,
                        const char **path, const char *version, const char *short_version,
                        const char *program, const char *launcher, unsigned char is_tool,
                        unsigned char has_wildcards, unsigned char is_windowed, int ergonomics) {
  const char *more[own_count + 2];
  if (ledger && ledger->agent_option && is_tool && takes_agent(argc, argv, version)) {
    more[0] = stored_text(ledger, ledger->agent_option);
    memcpy(more + 1, own, (size_t)own_count * sizeof *own);
    more[++own_count] = NULL;
    own = more;
  }
  return NEXT(JLI_Launch)(argc, argv, own_count, own, path_count, path, version, short_version,
                          program, launcher, is_tool, has_wildcards, is_windowed, ergonomics);
}
