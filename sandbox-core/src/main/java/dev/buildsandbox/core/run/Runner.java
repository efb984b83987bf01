package dev.buildsandbox.core.run;

import java.io.Closeable;
import java.io.IOException;

/** Runs a resolved action once. */
public interface Runner extends Closeable {
  RunResult run() throws IOException;

  /** Clears away what the result was read from. */
  @Override
  default void close() throws IOException {}
}
