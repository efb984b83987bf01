package dev.buildsandbox.core.fork;

import dev.buildsandbox.core.process.Relay;
import java.io.IOException;
import java.io.OutputStream;

/** What a starter and its process say to each other on the standard input and output. */
public interface Protocol {
  /** Plain output, and no input. */
  record Plain(long patienceMillis) implements Protocol {}

  /** How long the starter may take to write any input, or to close the stream. */
  default long patienceMillis() {
    return 0;
  }

  /** Whether the result may depend on this input, which has a character for each byte. */
  default boolean isData(String input) {
    return !input.isEmpty();
  }

  /** Turns the standard output into a log that suits any checkout. Closing it closes the log. */
  default OutputStream recording(OutputStream log) throws IOException {
    return log;
  }

  /** Undoes {@link #recording}. */
  default OutputStream replaying(OutputStream starter) {
    return starter;
  }

  /** Whether a starter that has written this input lets the process end. */
  default boolean isSatisfied(String input) {
    return true;
  }

  /** Judges the run that was recorded, in which the starter wrote this input. */
  default Relay.Verdict verdict(String input) {
    return Relay.Verdict.FINE;
  }
}
