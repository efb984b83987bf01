#include "servers.h"

#include "caller.h"
#include "report.h"
#include "text.h"

enum { PORTS = 65536, MAX_SOCKETS = 65536, LISTENING = 10 };

/* The fields of a row in /proc/net/tcp and its like, from 0. */
enum { LOCAL_ADDRESS = 1, STATE = 3, INODE = 9, FIELDS };

/* Reading the tables takes milliseconds, and a test may connect thousands of times. */
#define TRUSTED_NANOS 200000000

static uint64_t own_sockets[MAX_SOCKETS];
static size_t socket_count;
/* How the command found each port that it went by, apart from its own servers. */
static enum __attribute__((packed)) { UNSEEN, FREE, TAKEN } first_found[PORTS];
static int64_t confirmed[PORTS];

void note_own_socket(int descriptor, uint16_t port) {
  if (port && !first_found[port] && server_at(port) == FOREIGN_SERVER) first_found[port] = TAKEN;
  own_sockets[socket_count++ % MAX_SOCKETS] = inode_of_descriptor(descriptor);
}

void report_ports(void) {
  for (unsigned port = 1; port < PORTS; port++) {
    if (first_found[port]) report_number('T', first_found[port] == TAKEN ? "taken" : "", port);
  }
}

static bool is_own_socket(uint64_t inode) {
  for (size_t i = 0; inode && i < socket_count && i < MAX_SOCKETS; i++) {
    if (own_sockets[i] == inode) return true;
  }
  return false;
}

/* The number at the end of a field, after any colon. */
static unsigned last_hexadecimal(const char *field) {
  unsigned number = 0;
  for (; *field > ' '; field++) {
    number =
        *field == ':' ? 0 : number * 16 + (unsigned)(*field - (*field <= '9' ? '0' : 'A' - 10));
  }
  return number;
}

static enum server server_in_row(const char *row, uint16_t port, bool must_listen) {
  const char *fields[FIELDS];
  for (int i = 0; i < FIELDS; i++) {
    while (*row == ' ') row++;
    for (fields[i] = row; *row > ' ';) row++;
  }
  if (last_hexadecimal(fields[LOCAL_ADDRESS]) != port ||
      (must_listen && last_hexadecimal(fields[STATE]) != LISTENING) || *fields[0] == 's') {
    return NO_SERVER;
  }
  return is_own_socket(parse_number(fields[INODE])) ? OWN_SERVER : FOREIGN_SERVER;
}

static enum server server_in_table(const char *file, uint16_t port, bool must_listen) {
  char block[4096] = {0}, row[256] = {0};
  size_t length = 0;
  enum server found = NO_SERVER;
  int fd = open_file(file, O_RDONLY);
  for (long size; (size = KERNEL(SYS_read, fd, block, sizeof block)) > 0;) {
    for (long at = 0; at < size; at++) {
      if (block[at] != '\n' && length < sizeof row - 1) row[length++] = block[at];
      if (block[at] != '\n') continue;
      row[length] = 0;
      length = 0;
      enum server server = server_in_row(row, port, must_listen);
      if (server > found) found = server;
    }
  }
  KERNEL(SYS_close, fd);
  return found;
}

enum server server_at(uint16_t port) {
  static const char *const tables[] = {"/proc/net/tcp", "/proc/net/tcp6", "/proc/net/udp",
                                       "/proc/net/udp6"};
  int64_t now = monotonic_nanos();
  if (confirmed[port] && now - confirmed[port] < TRUSTED_NANOS) return OWN_SERVER;
  enum server found = NO_SERVER;
  for (int i = 0; i < 4; i++) {
    enum server server = server_in_table(tables[i], port, i < 2);
    if (server > found) found = server;
  }
  if (found == OWN_SERVER) confirmed[port] = now;
  if (found == NO_SERVER && !first_found[port]) first_found[port] = FREE;
  return found;
}

/* Connecting a datagram socket sends nothing, and picks the address itself if that is ours. */
bool is_this_machine(const struct sockaddr_in6 *address) {
  struct sockaddr_in6 source = {0};
  socklen_t size = sizeof source;
  long fd = KERNEL(SYS_socket, address->sin6_family, SOCK_DGRAM | SOCK_CLOEXEC, 0);
  bool is_ours = KERNEL(SYS_connect, fd, address, size) == 0 &&
                 KERNEL(SYS_getsockname, fd, &source, &size) == 0;
  KERNEL(SYS_close, fd);
  /* The four bytes of IPv4 lie where IPv6 has its flow. */
  return is_ours && (address->sin6_family == AF_INET
                         ? source.sin6_flowinfo == address->sin6_flowinfo
                         : IN6_ARE_ADDR_EQUAL(&source.sin6_addr, &address->sin6_addr));
}
