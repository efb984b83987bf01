#include "peers.h"

#include <netinet/in.h>
#include <sys/un.h>

#include "actor.h"
#include "blind_spot.h"
#include "caller.h"
#include "report.h"
#include "servers.h"

enum { MAX_MESSAGES = 1024, MAX_CONNECTIONS = 1000, NAME_SERVICE = 53 };

/* The C library asks these about users, or logs to them. They read no file for a command. */
static const char *const harmless_servers[] = {"/run/nscd/",
                                               "/var/run/nscd/",
                                               "/run/systemd/userdb/",
                                               "/run/systemd/journal/",
                                               "/var/lib/sss/pipes/nss",
                                               NULL};

static char first_contact[PATH_MAX];
static enum contact contact_kind;
static bool has_contact, has_server, wanted_network;

static bool allows_own_servers;
static const struct name_lookup *name_lookups;

void watch_name_lookups(const struct name_lookup *table) { name_lookups = table; }

void allow_own_servers(void) { allows_own_servers = true; }

bool expects_tests(void) { return allows_own_servers; }

void note_network_wanted(void) { wanted_network = true; }

void note_contact(enum contact kind, const char *subject) {
  if (has_contact) return;
  has_contact = true;
  contact_kind = kind;
  append(first_contact, subject);
}

/* Each address once for each program. Past the limit, neither is named. */
static void note_connection(const char *address) {
  static uint64_t reported[MAX_CONNECTIONS];
  static size_t count;
  uint64_t hash = stir(0, actor_identity());
  for (const char *at = address; *at; at++) hash = stir(hash, (unsigned char)*at);
  for (size_t i = 0; i < count && i < MAX_CONNECTIONS; i++) {
    if (reported[i] == hash) return;
  }
  if (count < MAX_CONNECTIONS) {
    reported[count++] = hash;
    report('N', address, actor_command());
  } else if (count++ == MAX_CONNECTIONS) {
    report('N', "more than 1,000 addresses", "");
  }
}

/* The C library asks a name server, and then tries a route to each address by way of port 0. */
static void note_peer_or_lookup(const char *address, uint16_t port) {
  for (int i = 0; name_lookups && (!port || port == NAME_SERVICE) && i < MAX_NAME_LOOKUPS; i++) {
    if (name_lookups[i].thread != calling_thread()) continue;
    char both[64 + sizeof name_lookups->name] = {0};
    memcpy(append(append(both, address), "\t"), name_lookups[i].name,
           sizeof name_lookups->name - 1);
    note_connection(both);
    return;
  }
  note_connection(address);
}

static void observe_local_socket(const struct sockaddr_un *address, bool binds) {
  const char *name = address->sun_path;
  struct node *node = *name ? resolve(AT_FDCWD, name, !binds) : abstract_socket(name + 1);
  if (!node) return;
  if (binds && *name) mark_written(node, 0);
  if (binds && !*name) node->flags |= WRITTEN;
  for (const char *const *harmless = harmless_servers; *harmless; harmless++) {
    if (after_prefix(name, *harmless)) return;
  }
  if (binds || node->flags & (WRITTEN | MOVED)) return;
  if (after_prefix(name, "/run/systemd/resolve/")) {
    if (node->kind != MISSING) note_peer_or_lookup("the name service", NAME_SERVICE);
    return;
  }
  mark_used(node, 0);
  if (node->kind != MISSING) note_blind_spot(SERVER, *name ? name : name + 1);
}

/* A command with a server of its own may be talking to that. */
static void note_peer(bool binds, bool loopback, uint16_t port) {
  has_server |= binds;
  wanted_network |= !binds && (!loopback || !has_server || __builtin_bswap16(port) == NAME_SERVICE);
}

/* Taking any free port on loopback reaches nobody. pip does it to learn whether there is IPv6. */
static bool reaches_others(const struct sockaddr_in6 *address, int bound, bool loopback,
                           bool local) {
  uint16_t port = __builtin_bswap16(address->sin6_port);
  if (!allows_own_servers) return !(bound != CONNECTS && loopback && !port);
  if (bound != CONNECTS) note_own_socket(bound, port);
  return bound == CONNECTS &&
         !((local || is_this_machine(address)) && (!port || server_at(port) != FOREIGN_SERVER));
}

static void observe_ipv4(const struct sockaddr_in6 *address, const unsigned char *bytes,
                         int bound) {
  uint16_t port = address->sin6_port;
  char words[32], *end = words;
  for (int i = 0; i < 4; i++) end = append(append_number(end, bytes[i]), i < 3 ? "." : ":");
  append_number(end, __builtin_bswap16(port));
  bool local = bytes[0] == 127 || !bytes[0];
  if (reaches_others(address, bound, bytes[0] == 127, local))
    note_peer_or_lookup(words, __builtin_bswap16(port));
  note_peer(bound != CONNECTS, local, port);
}

static void observe_ipv6(const struct sockaddr_in6 *address, int bound) {
  const struct in6_addr *host = &address->sin6_addr;
  uint16_t port = address->sin6_port;
  if (IN6_IS_ADDR_V4MAPPED(host)) {
    observe_ipv4(address, host->s6_addr + 12, bound);
    return;
  }
  char words[56], *end = append(words, "[");
  bool local = IN6_IS_ADDR_LOOPBACK(host) || IN6_IS_ADDR_UNSPECIFIED(host);
  for (int i = 0; !local && i < 32; i++) {
    if (i && i % 4 == 0) *end++ = ':';
    int digit = host->s6_addr[i / 2] >> (i % 2 ? 0 : 4) & 15;
    *end++ = (char)(digit < 10 ? '0' + digit : 'a' + digit - 10);
  }
  append_number(append(end, local ? "::1]:" : "]:"), __builtin_bswap16(port));
  if (reaches_others(address, bound, IN6_IS_ADDR_LOOPBACK(host), local))
    note_peer_or_lookup(words, __builtin_bswap16(port));
  note_peer(bound != CONNECTS, local, port);
}

void observe_address(uint64_t from, uint32_t size, int bound) {
  bool binds = bound != CONNECTS;
  union {
    struct sockaddr_un local;
    struct sockaddr_in internet;
    struct sockaddr_in6 internet6;
    char terminated[sizeof(struct sockaddr_un) + 1];
  } address = {.terminated = {0}};
  if (!from ||
      !read_memory(&address, from, size < sizeof address.local ? size : sizeof address.local)) {
    return;
  }
  if (address.local.sun_family == AF_UNIX) {
    observe_local_socket(&address.local, binds);
  } else if (address.local.sun_family == AF_INET) {
    observe_ipv4(&address.internet6, (const void *)&address.internet.sin_addr, bound);
  } else if (address.local.sun_family == AF_INET6) {
    observe_ipv6(&address.internet6, bound);
  } else if (address.local.sun_family != AF_NETLINK && address.local.sun_family != AF_UNSPEC) {
    note_connection("another machine");
    note_peer(binds, false, 0);
  }
}

void observe_messages(uint64_t from, uint32_t count) {
  for (uint32_t i = 0; i < count && i < MAX_MESSAGES; i++) {
    struct msghdr message = {0};
    if (!read_memory(&message, from + i * sizeof(struct mmsghdr), sizeof message)) return;
    observe_address((uint64_t)message.msg_name, message.msg_namelen, CONNECTS);
  }
}

void report_peers(void) {
  report_ports();
  if (has_contact) report_number('C', first_contact, contact_kind);
  if (wanted_network) report_number('W', "", 0);
}
