#include "peers.h"

#include <netinet/in.h>
#include <sys/un.h>

#include "blind_spot.h"
#include "caller.h"
#include "report.h"

enum { MAX_MESSAGES = 1024, NAME_SERVICE = 53 };

/* The C library asks these about users, or logs to them. They read no file for a command. */
static const char *const harmless_servers[] = {"/run/nscd/",
                                               "/var/run/nscd/",
                                               "/run/systemd/userdb/",
                                               "/run/systemd/journal/",
                                               "/var/lib/sss/pipes/nss",
                                               NULL};

static char first_contact[128];
static bool has_server, wanted_network;

void note_network_wanted(void) { wanted_network = true; }

void note_contact(const char *whom) {
  if (!*first_contact) append(first_contact, whom);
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
  mark_used(node, 0);
  if (node->kind != MISSING) note_blind_spot(SERVER, *name ? name : name + 1);
}

/* A command with a server of its own may be talking to that. */
static void note_peer(bool binds, bool loopback, uint16_t port) {
  has_server |= binds;
  wanted_network |= !binds && (!loopback || !has_server || __builtin_bswap16(port) == NAME_SERVICE);
}

/* Taking any free port on loopback reaches nobody. pip does it to learn whether there is IPv6. */
void observe_address(uint64_t from, uint32_t size, bool binds) {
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
    char words[32], *end = words;
    const unsigned char *bytes = (const void *)&address.internet.sin_addr;
    for (int i = 0; i < 4; i++) end = append(append_number(end, bytes[i]), i < 3 ? "." : ":");
    append_number(end, __builtin_bswap16(address.internet.sin_port));
    if (!(binds && bytes[0] == 127 && !address.internet.sin_port)) note_contact(words);
    note_peer(binds, bytes[0] == 127 || !bytes[0], address.internet.sin_port);
  } else if (address.local.sun_family != AF_NETLINK && address.local.sun_family != AF_UNSPEC) {
    bool is_ipv6 = address.local.sun_family == AF_INET6;
    if (!(binds && is_ipv6 && IN6_IS_ADDR_LOOPBACK(&address.internet6.sin6_addr) &&
          !address.internet6.sin6_port))
      note_contact(is_ipv6 ? "an IPv6 address" : "another machine");
    note_peer(binds, !address.internet6.sin6_addr.s6_addr[0], address.internet6.sin6_port);
  }
}

void observe_messages(uint64_t from, uint32_t count) {
  for (uint32_t i = 0; i < count && i < MAX_MESSAGES; i++) {
    struct msghdr message = {0};
    if (!read_memory(&message, from + i * sizeof(struct mmsghdr), sizeof message)) return;
    observe_address((uint64_t)message.msg_name, message.msg_namelen, false);
  }
}

void report_peers(void) {
  if (*first_contact) report_number('C', first_contact, 0);
  if (wanted_network) report_number('W', "", 0);
}
