package dev.buildsandbox.core.trace;

import dev.buildsandbox.core.base.RawPaths;
import dev.buildsandbox.core.files.FileStatus;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * What a command did at one path, which is free of links and as the command saw it.
 *
 * @param kind what was there at first
 * @param changed its change time then, or at the end of the run if it was listed
 * @param modified its modification time at first
 */
public record PathUse(
    Path path, Kind kind, int flags, long inode, long changed, long modified, PathHistory history) {
  /** In the order of their letters. */
  public enum Kind {
    MISSING,
    FILE,
    DIRECTORY,
    LINK,
    SPECIAL;

    public static Kind of(@Nullable FileStatus status) {
      return status == null
          ? MISSING
          : status.isFile()
              ? FILE
              : status.isDirectory() ? DIRECTORY : status.isLink() ? LINK : SPECIAL;
    }
  }

  /** The bits of paths.h, which explains them. */
  public enum Flag {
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
    TAKEN_WHOLE(22);
    private final int bit;

    Flag(int bit) {
      this.bit = bit;
    }
  }

  private static final String KINDS = "mfdls";

  /** The line has a character for each byte. */
  static PathUse parse(String line) {
    String[] fields = line.split(" ", 7);
    return new PathUse(
        RawPaths.fromOctets(fields[6]),
        Kind.values()[KINDS.indexOf(fields[0])],
        Integer.parseInt(fields[1]),
        Long.parseUnsignedLong(fields[2]),
        Long.parseUnsignedLong(fields[3]),
        Long.parseUnsignedLong(fields[4]),
        PathHistory.parse(fields[5]));
  }

  PathUse unlisted() {
    return new PathUse(
        path,
        kind,
        flags & ~(1 << Flag.LISTED.bit | 1 << Flag.UNSTABLE.bit),
        inode,
        changed,
        modified,
        history);
  }

  public boolean is(Flag flag) {
    return (flags >> flag.bit & 1) != 0;
  }

  public boolean is(PathHistory.Fact fact) {
    return history.has(fact);
  }

  /** Whether it looked for the name, found nothing, and did not try to put anything there. */
  public boolean wasMissed() {
    return kind == Kind.MISSING && is(Flag.USED) && !is(Flag.WRITTEN) && !is(Flag.MOVED);
  }

  /** Whether it took in the content of a file that was there before it. */
  public boolean wasRead() {
    return kind != Kind.MISSING && is(Flag.READ);
  }

  /** Whether what is there now is what the command found. */
  public boolean matches(@Nullable FileStatus now) {
    if (is(Flag.UNSTABLE) || now == null || kind == Kind.MISSING) {
      return !is(Flag.UNSTABLE) && now == null && kind == Kind.MISSING;
    }
    return switch (kind) {
      case DIRECTORY -> now.isDirectory() && now.inode() == inode;
      case SPECIAL -> !now.isFile() && !now.isDirectory();
      default -> now.inode() == inode && now.changed() == changed;
    };
  }
}
