#include "blind_spot.h"

static enum blind_spot blind_spot;
static char blind_subject[PATH_MAX];

void note_blind_spot(enum blind_spot why, const char *subject) {
  if (blind_spot) return;
  blind_spot = why;
  append(blind_subject, subject);
}

enum blind_spot first_blind_spot(void) { return blind_spot; }

const char *blind_spot_subject(void) { return blind_subject; }
