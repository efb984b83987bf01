#include "reported_opens.h"

/* Without a free entry the open has no mark, and the file counts whole. */
#define MAX_THREADS 32

static uint32_t threads[MAX_THREADS], waiting;

static bool exchange(uint32_t before, uint32_t after) {
  for (int i = 0; i < MAX_THREADS; i++) {
    uint32_t expected = before;
    if (__atomic_compare_exchange_n(&threads[i], &expected, after, false, __ATOMIC_SEQ_CST,
                                    __ATOMIC_SEQ_CST)) {
      __atomic_add_fetch(&waiting, after ? 1 : -1u, __ATOMIC_SEQ_CST);
      return true;
    }
  }
  return false;
}

void sandbox_report_next_open(void) { exchange(0, (uint32_t)KERNEL(SYS_gettid, 0)); }

bool take_reported_open(void) {
  return __atomic_load_n(&waiting, __ATOMIC_SEQ_CST) &&
         exchange((uint32_t)KERNEL(SYS_gettid, 0), 0);
}
