package dev.buildsandbox.core.base;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;

/** A running estimate of the size of {@code sandbox.home}, so that no build has to walk it. */
public final class DiskUsage {
  public static final long BLOCK = 4096;
  private static final String HEADER = "sandbox-usage\t2\n";

  /** The estimate of version 1 left out all but the results, sandboxes and images. */
  private static final String FIRST_HEADER = "sandbox-usage\t1\n";

  private static final int MAX_BYTES = 256 * 1024;

  private DiskUsage() {}

  public static long onDisk(long fileSize) {
    return (fileSize + BLOCK - 1) / BLOCK * BLOCK;
  }

  /** The room that a file or a whole tree takes, with its directories. Links are not followed. */
  public static long of(Path path) throws IOException {
    try {
      BasicFileAttributes attributes =
          Files.readAttributes(path, BasicFileAttributes.class, NOFOLLOW_LINKS);
      if (!attributes.isDirectory()) {
        return attributes.isRegularFile() ? onDisk(attributes.size()) : 0;
      }
      long bytes = BLOCK;
      for (Path child : Directories.list(path)) {
        bytes += of(child);
      }
      return bytes;
    } catch (NoSuchFileException | AccessDeniedException e) {
      return 0;
    }
  }

  /** All that the plugin keeps there, by a real count. */
  public static long of(SandboxHome home) throws IOException {
    long bytes = 0;
    for (Path top : home.contents()) {
      bytes += of(top);
    }
    return bytes;
  }

  /** Appending a short line is atomic, so no lock is needed. */
  public static void add(SandboxHome home, long bytes) throws IOException {
    if (bytes > 0 && Files.isRegularFile(file(home))) {
      Files.writeString(file(home), bytes + "\n", StandardOpenOption.APPEND);
    }
  }

  public static void reset(SandboxHome home, long bytes) throws IOException {
    AtomicFiles.write(file(home), out -> out.write((HEADER + bytes + "\n").getBytes(UTF_8)));
  }

  /** Whether only a real count can show that the home is within the limit. */
  public static boolean mayExceed(SandboxHome home, long limit) {
    String text = read(home);
    return !text.startsWith(HEADER) || sumOf(text) > limit;
  }

  /** The largest number if there is no estimate. */
  public static long estimate(SandboxHome home) {
    String text = read(home);
    return text.startsWith(HEADER) || text.startsWith(FIRST_HEADER) ? sumOf(text) : Long.MAX_VALUE;
  }

  private static String read(SandboxHome home) {
    try {
      return Files.isRegularFile(file(home)) && Files.size(file(home)) < MAX_BYTES
          ? Files.readString(file(home))
          : "";
    } catch (IOException e) {
      return "";
    }
  }

  private static long sumOf(String text) {
    try {
      long total = 0;
      for (String line : Words.split(text.substring(HEADER.length()), "\n")) {
        total += Long.parseLong(line);
      }
      return total;
    } catch (NumberFormatException e) {
      return Long.MAX_VALUE;
    }
  }

  private static Path file(SandboxHome home) {
    return home.root().resolve("usage");
  }
}
