#include "keeper_link.h"

#include "descriptors.h"

static int keeper = -1, build_memory = -1;
static long build;

int meet_keeper(const char *socket_name, struct seccomp_notif **call) {
  struct sockaddr_un address;
  build = KERNEL(SYS_getppid);
  keeper = (int)KERNEL(SYS_socket, AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0);
  if (length_of(socket_name) + 2 > sizeof address.sun_path ||
      KERNEL(SYS_connect, keeper, &address, socket_address(&address, socket_name)) < 0)
    return -1;
  int page = receive_descriptor(keeper);
  build_memory = receive_descriptor(keeper);
  *call = map(NULL, sizeof **call, MAP_SHARED, page, 0);
  return *call ? receive_descriptor(keeper) : -1;
}

bool has_keeper(void) { return keeper >= 0; }

void leave_keeper(void) {
  KERNEL(SYS_close, keeper);
  KERNEL(SYS_close, build_memory);
}

bool is_in_build(long thread) { return has_keeper() && KERNEL(SYS_tgkill, build, thread, 0) == 0; }

long read_by_keeper(long thread, void *to, uint64_t from, size_t size) {
  int memory = build_memory;
  if (!is_in_build(thread)) {
    KERNEL(SYS_sendto, keeper, &thread, sizeof thread, MSG_NOSIGNAL);
    memory = receive_descriptor(keeper);
  }
  if (memory < 0) return KERNEL(SYS_kill, thread, 0) == -ESRCH ? -ESRCH : -EACCES;
  long result = KERNEL(SYS_pread64, memory, to, size, from);
  if (memory != build_memory) KERNEL(SYS_close, memory);
  return result == (long)size ? result : -EFAULT;
}
