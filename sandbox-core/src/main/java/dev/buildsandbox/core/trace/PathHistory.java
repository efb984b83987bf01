package dev.buildsandbox.core.trace;

/**
 * What befell a name in a workspace that the command worked in.
 *
 * @param mode the permissions that it had at first
 * @param createdMode those that it got, or would have got, when it was {@link Fact#PROVIDED}
 * @param copy where its first content starts among the trace's copies
 * @param size of that content
 */
public record PathHistory(int facts, int mode, int createdMode, long copy, long size) {
  static final PathHistory NONE = new PathHistory(0, 0, 0, 0, 0);

  /** The bits of history.h, which explains them, from the lowest. */
  public enum Fact {
    CLEARED,
    WIPED,
    UNLINKED,
    PROVIDED,
    DEPARTED,
    COPIED,
    NAMES_FOUND,
    AFTER_LISTING,
    APPENDED,
    ALTERED,
    STATED,
    TIMED,
    SWEPT,
    UPROOTED,
    LOST_NAME,
    AS_DIRECTORY,
    WALKED,
    COMPARED;

    @SuppressWarnings("EnumOrdinal")
    private final int bit = 1 << ordinal();
  }

  static PathHistory parse(String text) {
    if (text.equals("-")) {
      return NONE;
    }
    String[] fields = text.split(",", -1);
    return new PathHistory(
        Integer.parseInt(fields[0]),
        Integer.parseInt(fields[1]),
        Integer.parseInt(fields[2]),
        Long.parseLong(fields[3]),
        Long.parseLong(fields[4]));
  }

  boolean has(Fact fact) {
    return (facts & fact.bit) != 0;
  }
}
