package dev.buildsandbox.core.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Platform;
import dev.buildsandbox.core.base.RowReader;
import dev.buildsandbox.core.base.RowWriter;
import dev.buildsandbox.core.base.SandboxException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One file, link or empty directory.
 *
 * @param path relative to the workspace with forward slashes, or absolute if outside it
 * @param digest of a file's content, or of a link's target
 * @param link a link's target; also on a file or directory that was reached by following a link
 * @param mode the permissions that a command chose for an output; 0 if they follow the umask
 * @param time how many microseconds after the result's oldest output it was last modified
 */
public record Entry(
    String path,
    Kind kind,
    Digest digest,
    long size,
    boolean executable,
    boolean readOnly,
    String link,
    int mode,
    long time) {
  /** Past this, a step's lists no longer fit in the memory of an ordinary build. */
  public static final int MAX_PER_STEP = 1_000_000;

  private static final Digest EMPTY = Digest.of(new byte[0]);

  /** What an entry is. */
  public enum Kind {
    FILE,
    LINK,
    DIRECTORY
  }

  public static Entry file(String path, Digest digest, long size, boolean executable) {
    return new Entry(path, Kind.FILE, digest, size, executable, false, "", 0, 0);
  }

  public static Entry file(String path, Digest digest, FileStatus status) {
    return new Entry(
        path,
        Kind.FILE,
        digest,
        status.size(),
        status.isExecutable(),
        status.isReadOnly(),
        "",
        0,
        0);
  }

  /** The target is as Java can write it again: without doubled or trailing slashes. */
  public static Entry link(String path, String written) {
    String target =
        written.endsWith("/") || written.contains("//")
            ? written.replaceAll("/+", "/").replaceFirst("(?<=.)/$", "")
            : written;
    return new Entry(
        path, Kind.LINK, Digest.of(target.getBytes(UTF_8)), 0, false, false, target, 0, 0);
  }

  public static Entry directory(String path) {
    return new Entry(path, Kind.DIRECTORY, EMPTY, 0, false, false, "", 0, 0);
  }

  /** A file that has no content to read counts as a link to nowhere. */
  public static Entry read(String name, Path path, FileStatus status, DigestIndex index)
      throws IOException {
    if (status.isDirectory()) {
      return directory(name);
    }
    if (status.isLink()) {
      return link(name, Files.readSymbolicLink(path).toString());
    }
    if (!status.isFile() || ((status.mode() & 0004) == 0 && !Files.isReadable(path))) {
      return link(name, "");
    }
    return file(name, index.digest(name, path, status), status);
  }

  public static Entry parse(RowReader row) {
    String path = row.text(1);
    String flags = row.text(2);
    int mode = (int) row.numberOrZero(6, 8) & 0777;
    return switch (flags.charAt(0)) {
      case 'f' ->
          new Entry(
              path,
              Kind.FILE,
              new Digest(row.text(3)),
              row.number(4),
              flags.contains("x"),
              flags.contains("r"),
              row.text(5),
              mode,
              row.numberOrZero(7, 10));
      case 'l' -> link(path, row.text(5));
      case 'd' -> directory(path).reachedBy(row.text(5)).with(mode, 0);
      default -> throw new IllegalArgumentException("unknown kind");
    };
  }

  public static List<Entry> parseAll(RowReader rows, String tag) throws IOException {
    List<Entry> entries = new ArrayList<>();
    while (rows.next(tag)) {
      entries.add(parse(rows));
    }
    return entries;
  }

  public static void requireWithinLimit(int count, String what) {
    if (count > MAX_PER_STEP) {
      throw new SandboxException(
          "it has more than the limit of 1,000,000 "
              + what
              + " files. Narrow the declaration, or split the step.");
    }
  }

  public static void printAll(RowWriter rows, String tag, List<Entry> entries) throws IOException {
    for (Entry entry : entries) {
      entry.print(rows, tag);
    }
  }

  public void print(RowWriter rows, String tag) throws IOException {
    String bytes = Long.toString(size);
    if (mode == 0 && time == 0) {
      rows.add(tag, path, flags(), digest.hex(), bytes, link);
    } else {
      String octal = Integer.toOctalString(mode);
      rows.add(tag, path, flags(), digest.hex(), bytes, link, octal, Long.toString(time));
    }
  }

  public String flags() {
    return switch (kind) {
      case FILE -> executable ? (readOnly ? "fxr" : "fx") : (readOnly ? "fr" : "f");
      case LINK -> "l";
      case DIRECTORY -> "d";
    };
  }

  public Entry at(String newPath) {
    return new Entry(newPath, kind, digest, size, executable, readOnly, link, mode, time);
  }

  public Entry reachedBy(String target) {
    return new Entry(path, kind, digest, size, executable, readOnly, target, 0, 0);
  }

  public Entry with(int newMode, long newTime) {
    return new Entry(path, kind, digest, size, executable, readOnly, link, newMode, newTime);
  }

  public boolean isDirectory() {
    return kind == Kind.DIRECTORY;
  }

  /** Itself, or the directory that holds it. */
  public String nearestDirectory() {
    return isDirectory() ? path : RelativePaths.parentOf(path);
  }

  public boolean isFile() {
    return kind == Kind.FILE;
  }

  public boolean isExternal() {
    return isAbsolute(path);
  }

  public static boolean isAbsolute(String path) {
    return path.startsWith("/") || (!Platform.HERE.isUnix() && path.indexOf(':') == 1);
  }

  public boolean hasContentOf(@Nullable Entry other) {
    return other != null && kind == other.kind && digest.equals(other.digest);
  }

  public boolean sameAs(@Nullable Entry other) {
    return other != null
        && hasContentOf(other)
        && executable == other.executable
        && readOnly == other.readOnly;
  }
}
