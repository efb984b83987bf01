/* Tells the servers that the command has started itself from all others, for a run of tests. */
#pragma once

#include <netinet/in.h>

#include "kernel.h"

enum server { NO_SERVER, OWN_SERVER, FOREIGN_SERVER };

/* For a socket that the caller is about to bind. Ports are in the machine's byte order. */
void note_own_socket(int descriptor, uint16_t port);

/* Whose server on this machine has the port now. The command is taken to go by a port's being free.
 */
enum server server_at(uint16_t port);

/* The ports that the command found free, or wanted for itself and found taken. */
void report_ports(void);

/* For an address of IPv4 or IPv6. */
bool is_this_machine(const struct sockaddr_in6 *address);
