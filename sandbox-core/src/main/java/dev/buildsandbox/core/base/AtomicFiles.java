package dev.buildsandbox.core.base;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.ThreadLocalRandom;

/** Replaces files in one step, so that a reader or a crash never meets half of one. */
public final class AtomicFiles {
  public static final String TEMPORARY_PREFIX = ".sandbox-tmp-";
  private static final int MAX_ATTEMPTS = 3;

  /** Produces a file's content. */
  public interface Content {
    void writeTo(OutputStream out) throws IOException;
  }

  /** Puts a file at a path whose directory exists. */
  public interface Creation {
    void create(Path file) throws IOException;
  }

  private AtomicFiles() {}

  /** Trimming deletes empty directories, and may do so between the two steps. */
  public static void createWithParents(Path file, Creation creation) throws IOException {
    for (int attempt = 1; ; attempt++) {
      try {
        Directories.create(Directories.parentOf(file));
        creation.create(file);
        return;
      } catch (NoSuchFileException e) {
        if (attempt == MAX_ATTEMPTS) {
          throw e;
        }
      }
    }
  }

  public static void write(Path file, Content content) throws IOException {
    Path temporary = temporaryIn(Directories.parentOf(file));
    try {
      createWithParents(temporary, Files::createFile);
      try (OutputStream out = Files.newOutputStream(temporary, WRITE)) {
        content.writeTo(out);
      }
      Files.move(temporary, file, ATOMIC_MOVE);
    } catch (IOException | RuntimeException e) {
      Files.deleteIfExists(temporary);
      throw e;
    }
  }

  /** A name that nothing has yet. It holds the process id, so leftovers can be told from work. */
  public static Path temporaryIn(Path directory) {
    return directory.resolve(
        TEMPORARY_PREFIX
            + Platform.PID
            + "-"
            + Long.toHexString(ThreadLocalRandom.current().nextLong()));
  }

  public static boolean isTemporary(Path path) {
    return Directories.nameOf(path).startsWith(TEMPORARY_PREFIX);
  }

  /** The finished files in the directory. */
  public static List<Path> newestFirst(Path directory) throws IOException {
    SortedMap<String, Path> byAge = new TreeMap<>();
    for (Path file : Directories.list(directory)) {
      if (!isTemporary(file)) {
        byAge.put((Long.MAX_VALUE - file.toFile().lastModified()) + " " + file, file);
      }
    }
    return new ArrayList<>(byAge.values());
  }

  /** Deletes the temporary files in the directory whose process has died. */
  public static void deleteLeftovers(Path directory) throws IOException {
    for (Path child : Directories.list(directory)) {
      if (isTemporary(child) && isAbandoned(child)) {
        Directories.delete(child);
      }
    }
  }

  private static boolean isAbandoned(Path temporary) {
    String rest = Directories.nameOf(temporary).substring(TEMPORARY_PREFIX.length());
    try {
      long age =
          System.currentTimeMillis()
              - Files.getLastModifiedTime(temporary, NOFOLLOW_LINKS).toMillis();
      // Ids are reused, and mean nothing across containers; a live writer that loses its file
      // only fails to store it.
      return age > Duration.ofDays(1).toMillis()
          || ProcessHandle.of(Long.parseLong(rest.substring(0, rest.indexOf('-')))).isEmpty();
    } catch (IOException | RuntimeException e) {
      return false;
    }
  }
}
