/*
 * What the plugin asks of the launcher. It arrives in the launcher's own environment, as R0, R1 and
 * so on, so that no value is on a command line or on disk. Each is a tag and a percent-encoded
 * text.
 */
#pragma once

#include "text.h"

/* A further process. Its records follow a record with the tag k, at the end of the request. */
struct companion {
  char **arguments;
  char **variables; /* those that have another value than the command's */
  char **pipes;     /* for its input, its output and its exit code */
  const char *directory;
};

struct request {
  struct companion *companions;
  size_t companion_count;
  char **arguments, **environment;
  char **readable, **writable; /* for Landlock */
  const char *directory, *report, *observer;
  const char *agent;     /* for the tools of a JDK */
  uint32_t newest_java;  /* the last release whose tools get it */
  const char *trace;     /* the file for the paths that the command uses */
  char **scratch;        /* the directories that are the sandbox's own */
  const char *workspace; /* the directory whose names get a history */
  char **classpath;      /* a JVM's directories of classes, and the jars that it reports on */
  char **resolvers;      /* the programs that list a directory only to look a few names up */
  char **ranged_jars;    /* the jars of which it is reported which bytes were read */
  long grace_millis;     /* between TERM and KILL */
  long handler_millis;   /* the same, while a process with a handler for the signal lives */
  const char *in_use;    /* a file to keep locked for as long as any of its processes lives */
  bool leaves_running;   /* whether its processes go on when it ends by itself */
  bool
      build_thread; /* whether it traces a thread of the build. Its argument then names a socket. */
  bool new_session;
  bool own_servers; /* whether the command may talk to servers that it starts */
  bool twins;       /* whether runtimes get them */
  bool shares_seen; /* whether the observer may spare the launcher calls that it has seen */
  bool filter_calls, landlock, close_network;
};

/* Decodes the request and wipes the original, which the command could read in /proc. */
bool read_request(struct request *request, char **entries);
