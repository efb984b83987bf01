package dev.buildsandbox.core.fork;

import dev.buildsandbox.core.process.Relay;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;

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

  /**
   * Takes the standard output of a further process of a {@link Team}, from 1 on. It is closed
   * before the stream of {@link #recording}.
   */
  default OutputStream recordingOf(int companion) throws IOException {
    return OutputStream.nullOutputStream();
  }

  /** Undoes {@link #recording}. It gets the starter's stream for each process. */
  default OutputStream replaying(List<OutputStream> starters) {
    return starters.get(0);
  }

  /** Whether a starter that has written this input lets the process end. */
  default boolean isSatisfied(String input) {
    return true;
  }

  /**
   * Judges the run that was recorded, in which the starter wrote these inputs, one for each
   * process.
   */
  default Relay.Verdict verdict(List<String> inputs) {
    return Relay.Verdict.FINE;
  }
}
