#include "keeper.h"

#include <poll.h>
#include <pthread.h>
#include <sys/ioctl.h>

#include "descriptors.h"
#include "traps.h"

static uint64_t answered;

uint64_t unobserved_calls(void) { return __atomic_load_n(&answered, __ATOMIC_SEQ_CST); }

static long receive(int from, void *to, size_t size) {
  long result;
  do result = KERNEL(SYS_read, from, to, size);
  while (result == -EINTR);
  return result;
}

static void send_memory(int launcher, long process) {
  char path[48];
  append(append_number(append(path, "/proc/"), (unsigned long)process), "/mem");
  int memory = open_file(path, O_RDONLY);
  send_descriptor(launcher, memory);
  KERNEL(SYS_close, memory);
}

static void serve(int launcher, int listener) {
  struct seccomp_notif last = {0};
  int page = (int)KERNEL(SYS_memfd_create, "sandbox-call", MFD_CLOEXEC);
  bool has_page = KERNEL(SYS_ftruncate, page, sizeof last) == 0;
  send_descriptor(launcher, has_page ? page : -1);
  send_memory(launcher, KERNEL(SYS_getpid));
  send_descriptor(launcher, listener);
  for (long process = 0; receive(launcher, &process, sizeof process) > 0;)
    send_memory(launcher, process);
  /* A launcher that was killed may have taken a call, which nobody else would be told of. */
  KERNEL(SYS_pread64, page, &last, sizeof last, 0);
  respond(listener, last.id, 0);
  KERNEL(SYS_close, page);
}

/* The JDK has a pool of these, which only wait for processes and drain their pipes. */
static bool is_reaper(long thread) {
  char path[48], name[16] = {0};
  append(append_number(append(path, "/proc/self/task/"), (unsigned long)thread), "/comm");
  read_start(path, name, sizeof name);
  return after_prefix(name, "process reaper");
}

/* The listener hangs up when no thread has the filter any more. */
static void answer_the_rest(int listener) {
  for (struct pollfd ready = {listener, POLLIN, 0}; !(ready.revents & (POLLHUP | POLLNVAL));) {
    struct seccomp_notif call;
    memset(&call, 0, sizeof call);
    if (KERNEL(SYS_ppoll, &ready, 1, NULL, NULL, 0) > 0 && ready.revents & POLLIN &&
        KERNEL(SYS_ioctl, listener, SECCOMP_IOCTL_NOTIF_RECV, &call) == 0) {
      if (!is_reaper(call.pid)) __atomic_add_fetch(&answered, 1, __ATOMIC_SEQ_CST);
      respond(listener, call.id, 0);
    }
  }
}

static void *keep(void *both) {
  int launcher = (int)((uint64_t)both >> 32), pipe = (int)(uint64_t)both, listener = -1;
  receive(pipe, &listener, sizeof listener);
  KERNEL(SYS_close, pipe);
  if (listener >= 0) serve(launcher, listener);
  KERNEL(SYS_close, launcher);
  if (listener >= 0) answer_the_rest(listener);
  KERNEL(SYS_close, listener);
  return NULL;
}

int start_keeper(int launcher) {
  int ends[2] = {-1, -1};
  pthread_t thread;
  if (KERNEL(SYS_pipe2, ends, O_CLOEXEC) == 0 &&
      pthread_create(&thread, NULL, keep, (void *)((uint64_t)launcher << 32 | (uint32_t)ends[0])) ==
          0) {
    pthread_detach(thread);
    return ends[1];
  }
  KERNEL(SYS_close, launcher);
  KERNEL(SYS_close, ends[0]);
  KERNEL(SYS_close, ends[1]);
  return -1;
}
