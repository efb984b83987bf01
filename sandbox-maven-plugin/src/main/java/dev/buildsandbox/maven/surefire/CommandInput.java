package dev.buildsandbox.maven.surefire;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.buildsandbox.maven.surefire.dialect.Command;
import dev.buildsandbox.maven.surefire.dialect.CommandFormat;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;

/** Surefire's commands for one JVM, of which some are taken out or replaced on the way. */
final class CommandInput extends InputStream {
  private final InputStream surefire;
  private final CommandFormat format;
  private final UnaryOperator<Command> replacement;
  private final Deque<Command> arrived = new ArrayDeque<>();
  private final byte[] buffer = new byte[8192];
  private String partial = "";
  private InputStream current = InputStream.nullInputStream();

  CommandInput(InputStream surefire, CommandFormat format, UnaryOperator<Command> replacement) {
    this.surefire = surefire;
    this.format = format;
    this.replacement = replacement;
  }

  /**
   * Waits for such a command, and leaves all others to be read. Empty if the input ends first, or
   * cannot be understood.
   */
  Optional<Command> takeFirstOf(Set<Command.Kind> kinds) throws IOException {
    do {
      Optional<Command> found =
          arrived.stream().filter(command -> kinds.contains(command.kind())).findFirst();
      if (found.isPresent()) {
        arrived.remove(found.get());
        return found;
      }
    } while (arrived.stream().noneMatch(command -> command.kind() == Command.Kind.UNKNOWN)
        && receive());
    return Optional.empty();
  }

  @Override
  public int read() throws IOException {
    return hasMore() ? current.read() : -1;
  }

  @Override
  public int read(byte[] bytes, int offset, int length) throws IOException {
    return hasMore() ? current.read(bytes, offset, length) : -1;
  }

  @Override
  public void close() throws IOException {
    surefire.close();
  }

  private boolean hasMore() throws IOException {
    while (current.available() == 0) {
      if (!arrived.isEmpty()) {
        current =
            new ByteArrayInputStream(
                replacement.apply(arrived.remove()).octets().getBytes(ISO_8859_1));
      } else if (!receive()) {
        return false;
      }
    }
    return true;
  }

  private boolean receive() throws IOException {
    int count = surefire.read(buffer);
    partial += new String(buffer, 0, Math.max(0, count), ISO_8859_1);
    for (Command command : format.read(partial)) {
      arrived.add(command);
      partial = partial.substring(command.octets().length());
    }
    return count >= 0;
  }
}
