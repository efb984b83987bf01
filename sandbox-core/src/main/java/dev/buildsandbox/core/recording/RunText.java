package dev.buildsandbox.core.recording;

import dev.buildsandbox.core.base.Octets;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A file that a step read or wrote, which rules may search. */
public final class RunText {
  /** No rule searches for anything longer. */
  public static final int OVERLAP = 1200;

  private static final int HEAD_BYTES = 4096;

  /** What the file is to the step. */
  public enum Role {
    /** It read or ran the file, which was there before. */
    FOUND,
    /** It read or ran the file, which is a tool's own or which it had made. */
    INCIDENTAL,
    /** It holds what other files held before the step changed them. */
    REPLACED,
    OUTPUT,
    /** It holds what the step printed. */
    LOG
  }

  private final Role role;
  private final String name;
  private final Path file;
  private @Nullable String head;

  public RunText(Role role, String name, Path file) {
    this.role = role;
    this.name = name;
    this.file = file;
  }

  public Role role() {
    return role;
  }

  /** The name is for the manifest, and so holds no secret. */
  public String name() {
    return name;
  }

  public Path file() {
    return file;
  }

  /** The start of the file, with a character for each byte. */
  public String head() throws IOException {
    if (head == null) {
      head = Octets.startOf(file, HEAD_BYTES);
    }
    return head;
  }

  public boolean isNativeProgram() throws IOException {
    return head().startsWith("\177ELF");
  }

  /** Returns what hands each piece of it to all readers. */
  public Consumer<String> openedBy(List<Inference.Reader> readers) throws IOException {
    List<Consumer<String>> takers = new ArrayList<>();
    for (Inference.Reader reader : readers) {
      takers.add(reader.open(this));
    }
    return piece -> {
      for (Consumer<String> taker : takers) {
        taker.accept(piece);
      }
    };
  }
}
