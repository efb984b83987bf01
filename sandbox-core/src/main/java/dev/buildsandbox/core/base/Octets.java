package dev.buildsandbox.core.base;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;

/** Reads files as text with a character for each byte. */
public final class Octets {
  private Octets() {}

  public static String startOf(Path file, int bytes) throws IOException {
    try (InputStream in = Digest.open(file)) {
      return new String(in.readNBytes(bytes), ISO_8859_1);
    }
  }

  /** Reads a file in /proc. Empty if it cannot be read. */
  public static String ofKernelFile(String path) {
    try {
      return startOf(Path.of(path), Integer.MAX_VALUE);
    } catch (IOException e) {
      return "";
    }
  }
}
