package dev.buildsandbox.core.trace;

/** The launcher's bits. paths.h explains the lower half, and history.h the upper one. */
enum TraceBit {
  USED(0),
  READ(1),
  RUN(2),
  LISTED(3),
  WRITTEN(4),
  MOVED(5),
  CHANGED(6),
  UNSTABLE(7),
  BELOW(8),
  EXISTED(9),
  SCRATCH(10),
  AMENDED(11),
  TESTED(13),
  STATED_DIRECTORY(14),
  ENTERED(15),
  ATTRIBUTES(16),
  HAD_ATTRIBUTES(17),
  CONSULTED(20),
  CLIMBED(21),
  TAKEN_WHOLE(22),
  CLEARED(32 + 0),
  WIPED(32 + 1),
  UNLINKED(32 + 2),
  PROVIDED(32 + 3),
  DEPARTED(32 + 4),
  COPIED(32 + 5),
  NAMES_FOUND(32 + 6),
  AFTER_LISTING(32 + 7),
  APPENDED(32 + 8),
  ALTERED(32 + 9),
  STATED(32 + 10),
  TIMED(32 + 11),
  SWEPT(32 + 12),
  UPROOTED(32 + 13),
  AS_DIRECTORY(32 + 15),
  WALKED(32 + 16),
  COMPARED(32 + 17),
  NO_LOG(32 + 18);

  final long mask;

  TraceBit(int position) {
    this.mask = 1L << position;
  }

  static long maskOf(TraceBit... bits) {
    long mask = 0;
    for (TraceBit bit : bits) {
      mask |= bit.mask;
    }
    return mask;
  }
}
