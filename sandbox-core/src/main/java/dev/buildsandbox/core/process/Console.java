package dev.buildsandbox.core.process;

import dev.buildsandbox.core.base.Reporter;
import java.io.OutputStream;
import java.util.Optional;
import java.util.function.Supplier;

/** Where a step's messages and its command's output go. */
public interface Console extends Reporter {
  /** Opens one command's standard output, or its error output. Closing it ends the last line. */
  OutputStream open(boolean error);

  default void debug(Supplier<String> message) {}

  /** Whether a command that runs in place may read the build's standard input. */
  default boolean forwardsInput() {
    return false;
  }

  /** Present if another program started the command, and needs its streams in every build. */
  default Optional<Relay> relay() {
    return Optional.empty();
  }
}
