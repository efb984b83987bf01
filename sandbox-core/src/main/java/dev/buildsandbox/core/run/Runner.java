package dev.buildsandbox.core.run;

import java.io.Closeable;
import java.io.IOException;

/** Runs a resolved action once. */
public sealed interface Runner extends Closeable
    permits LocalRunner, BackgroundRunner, RemoteRunner {
  RunResult run() throws IOException;

  /** Clears away what the result was read from. */
  @Override
  default void close() throws IOException {}
}
