#include "keeper.h"

#include <pthread.h>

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

/* The JDK has a pool of reapers, which only wait for processes and drain their pipes. */
static void count_call(long thread) {
  char path[48], name[16] = {0};
  append(append_number(append(path, "/proc/self/task/"), (unsigned long)thread), "/comm");
  if (read_start(path, name, sizeof name) && !after_prefix(name, "process reaper"))
    __atomic_add_fetch(&answered, 1, __ATOMIC_SEQ_CST);
}

static void serve(int launcher, int listener) {
  struct seccomp_notif own = {0};
  int page = (int)KERNEL(SYS_memfd_create, "sandbox-call", MFD_CLOEXEC);
  struct seccomp_notif *shared = KERNEL(SYS_ftruncate, page, sizeof own) == 0
                                     ? map(NULL, sizeof own, MAP_SHARED, page, 0)
                                     : NULL;
  send_descriptor(launcher, shared ? page : -1);
  KERNEL(SYS_close, page);
  send_memory(launcher, KERNEL(SYS_getpid));
  send_descriptor(launcher, listener);
  for (long process = 0; receive(launcher, &process, sizeof process) > 0;)
    send_memory(launcher, process);
  KERNEL(SYS_close, launcher);
  answer_all(listener, shared ? shared : &own, count_call);
  if (shared) KERNEL(SYS_munmap, shared, sizeof own);
  KERNEL(SYS_close, listener);
}

static void *keep(void *both) {
  int launcher = (int)((uint64_t)both >> 32), pipe = (int)(uint64_t)both, listener = -1;
  receive(pipe, &listener, sizeof listener);
  KERNEL(SYS_close, pipe);
  if (listener >= 0) serve(launcher, listener);
  if (listener < 0) KERNEL(SYS_close, launcher);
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
