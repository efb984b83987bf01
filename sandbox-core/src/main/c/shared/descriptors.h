/* Passes open files over a Unix socket that keeps its messages apart. */
#pragma once

#include <sys/socket.h>
#include <sys/un.h>

#include "text.h"

union descriptor_room {
  struct cmsghdr header;
  char bytes[CMSG_SPACE(sizeof(int))];
};

/* The name is one in the abstract namespace. Returns the length of the address. */
static inline size_t socket_address(struct sockaddr_un *address, const char *name) {
  memset(address, 0, sizeof *address);
  address->sun_family = AF_UNIX;
  return (size_t)(append(address->sun_path + 1, name) - (char *)address);
}

/* A negative descriptor sends a message without one. */
static inline void send_descriptor(int socket, int descriptor) {
  union descriptor_room room = {.header = {.cmsg_len = CMSG_LEN(sizeof(int)),
                                           .cmsg_level = SOL_SOCKET,
                                           .cmsg_type = SCM_RIGHTS}};
  memcpy(room.bytes + CMSG_LEN(0), &descriptor, sizeof descriptor);
  struct iovec byte = {"", 1};
  struct msghdr message = {.msg_iov = &byte,
                           .msg_iovlen = 1,
                           .msg_control = &room,
                           .msg_controllen = descriptor < 0 ? 0 : sizeof room};
  KERNEL(SYS_sendmsg, socket, &message, MSG_NOSIGNAL);
}

/* Negative if the message had none, or the other side has gone. */
static inline int receive_descriptor(int socket) {
  union descriptor_room room = {0};
  struct iovec byte = {&(char){0}, 1};
  struct msghdr message = {
      .msg_iov = &byte, .msg_iovlen = 1, .msg_control = &room, .msg_controllen = sizeof room};
  int descriptor = -1;
  if (KERNEL(SYS_recvmsg, socket, &message, MSG_CMSG_CLOEXEC) > 0 &&
      room.header.cmsg_type == SCM_RIGHTS)
    memcpy(&descriptor, room.bytes + CMSG_LEN(0), sizeof descriptor);
  return descriptor;
}
