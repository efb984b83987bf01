package dev.buildsandbox.core.run;

import dev.buildsandbox.core.recording.RunRecord;
import java.io.Closeable;
import java.io.IOException;

/** Runs a resolved action once. */
public interface Runner extends Closeable {
  RunRecord run() throws IOException;

  /** Clears away what the result was read from. */
  @Override
  default void close() throws IOException {}
}
