package dev.buildsandbox.core.process;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.buildsandbox.core.base.BlockStream;
import dev.buildsandbox.core.step.EmbeddedPaths;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Map;

/** Replaces a directory's path in a command's output, also where it arrives in pieces. */
public final class PathReplacingStream extends BlockStream {
  private static final int MAX_HELD = 64 * 1024;

  private final OutputStream target;
  private final Map<String, String> replacement;
  private String held = "";

  /** The texts have a character for each byte. */
  public PathReplacingStream(OutputStream target, String path, String replacement) {
    this.target = target;
    this.replacement = Map.of(path, replacement);
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    held += new String(bytes, offset, length, ISO_8859_1);
    int lines = held.lastIndexOf('\n') + 1;
    emit(held.length() - lines > MAX_HELD ? held.length() : lines);
  }

  @Override
  public void close() throws IOException {
    try (target) {
      emit(held.length());
    }
  }

  private void emit(int length) throws IOException {
    target.write(
        EmbeddedPaths.replace(held.substring(0, length), replacement).getBytes(ISO_8859_1));
    held = held.substring(length);
  }
}
