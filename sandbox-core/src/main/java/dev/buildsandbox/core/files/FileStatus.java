package dev.buildsandbox.core.files;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.base.Platform;
import dev.buildsandbox.core.base.Workers;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.DosFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.Collection;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** What the file system says of a file without reading it. Times are in nanoseconds. */
public record FileStatus(int mode, long size, long modified, long changed, long inode) {
  private static final int TYPE = 0170000;
  private static final int FILE = 0100000;
  private static final int DIRECTORY = 0040000;
  private static final int LINK = 0120000;
  private static final long SECOND = 1_000_000_000L;
  private static final long CLOCK_TICK = 12_000_000L;

  /** Does not follow a link. Null if nothing is there. */
  public static @Nullable FileStatus of(Path path) throws IOException {
    return read(path, NOFOLLOW_LINKS);
  }

  /**
   * Reads the status without following a link. What lies in a locked directory is missing, as it is
   * for a command.
   */
  public static @Nullable FileStatus ifReachable(Path path) throws IOException {
    try {
      return of(path);
    } catch (AccessDeniedException e) {
      return null;
    }
  }

  public static @Nullable FileStatus following(Path path) throws IOException {
    return read(path);
  }

  private static @Nullable FileStatus read(Path path, LinkOption... options) throws IOException {
    try {
      if (!Platform.HERE.isUnix()) {
        DosFileAttributes dos = Files.readAttributes(path, DosFileAttributes.class, options);
        int type = dos.isSymbolicLink() ? LINK : dos.isDirectory() ? DIRECTORY : FILE;
        return new FileStatus(
            type | (dos.isReadOnly() ? 0444 : 0644),
            dos.size(),
            nanos(dos.lastModifiedTime()),
            0,
            0);
      }
      Map<String, Object> unix =
          Files.readAttributes(path, "unix:mode,size,lastModifiedTime,ctime,ino", options);
      return new FileStatus(
          (Integer) requireNonNull(unix.get("mode")),
          (Long) requireNonNull(unix.get("size")),
          nanos(unix.get("lastModifiedTime")),
          nanos(unix.get("ctime")),
          (Long) requireNonNull(unix.get("ino")));
    } catch (NoSuchFileException e) {
      return null;
    } catch (FileSystemException e) {
      // A file where a directory should be, or a loop of links, has no exception of its own.
      if (e instanceof AccessDeniedException || Files.exists(path, options)) {
        throw e;
      }
      return null;
    }
  }

  public static long now() {
    return System.currentTimeMillis() * 1_000_000L;
  }

  /** Waits until any further write to these files must show in their status. */
  public static void awaitSettled(Collection<FileStatus> statuses) {
    long latest = 0;
    for (FileStatus status : statuses) {
      latest = Math.max(latest, status.settlesAt());
    }
    long wait = Math.min(latest - now(), 2 * SECOND);
    if (wait > 0) {
      Workers.pause(wait / 1_000_000 + 1);
    }
  }

  /** Waits until all that has been written so far is settled, on a file system with exact times. */
  public static void awaitTick() {
    Workers.pause(CLOCK_TICK / 1_000_000 + 2);
  }

  /** A write within one clock tick of the last leaves the status as it was. */
  public boolean wasSettledAt(long time) {
    return changed != 0 && settlesAt() < time;
  }

  private long settlesAt() {
    return changed + (changed % SECOND == 0 ? 2 * SECOND : CLOCK_TICK);
  }

  public boolean isFile() {
    return (mode & TYPE) == FILE;
  }

  public boolean isDirectory() {
    return (mode & TYPE) == DIRECTORY;
  }

  public boolean isLink() {
    return (mode & TYPE) == LINK;
  }

  public int permissions() {
    return mode & 0777;
  }

  public boolean isExecutable() {
    return (mode & 0100) != 0;
  }

  public boolean isReadOnly() {
    return (mode & 0200) == 0;
  }

  /**
   * Whether the content must be the same. Without a change time, as on Windows, nothing says so.
   */
  public boolean sameAs(@Nullable FileStatus other) {
    return changed != 0 && looksLike(other);
  }

  public boolean looksLike(@Nullable FileStatus other) {
    return other != null
        && mode == other.mode
        && size == other.size
        && modified == other.modified
        && changed == other.changed
        && inode == other.inode;
  }

  private static long nanos(@Nullable Object time) {
    return ((FileTime) requireNonNull(time)).to(TimeUnit.NANOSECONDS);
  }
}
