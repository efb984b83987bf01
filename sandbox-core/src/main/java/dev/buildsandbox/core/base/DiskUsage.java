package dev.buildsandbox.core.base;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/** A running estimate of the size of {@code sandbox.home}, so that no build has to walk it. */
public final class DiskUsage {
  public static final long BLOCK = 4096;
  private static final String HEADER = "sandbox-usage\t1\n";
  private static final int MAX_BYTES = 256 * 1024;

  private DiskUsage() {}

  public static long onDisk(long fileSize) {
    return (fileSize + BLOCK - 1) / BLOCK * BLOCK;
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

  /** The largest number if there is no estimate, which calls for a real count. */
  public static long estimate(SandboxHome home) {
    try {
      String text =
          Files.isRegularFile(file(home)) && Files.size(file(home)) < MAX_BYTES
              ? Files.readString(file(home))
              : "";
      if (!text.startsWith(HEADER)) {
        return Long.MAX_VALUE;
      }
      long total = 0;
      for (String line : Words.split(text.substring(HEADER.length()), "\n")) {
        total += Long.parseLong(line);
      }
      return total;
    } catch (IOException | NumberFormatException e) {
      return Long.MAX_VALUE;
    }
  }

  private static Path file(SandboxHome home) {
    return home.root().resolve("usage");
  }
}
