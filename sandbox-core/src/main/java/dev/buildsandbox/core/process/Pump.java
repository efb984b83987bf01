package dev.buildsandbox.core.process;

import dev.buildsandbox.core.base.Workers;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import org.jspecify.annotations.Nullable;

/** Copies one of a command's output streams on a thread of its own, and closes both ends after. */
public final class Pump {
  private static final long QUIET_MILLIS = 200;

  private final Thread thread;
  private volatile @Nullable IOException failure;

  /** Goes up before and after each read, and so is odd during one. */
  private volatile long steps;

  public Pump(String name, InputStream in, OutputStream out) {
    thread = Workers.start(name, () -> copy(in, out));
  }

  /** Waits for the end of the stream, without limit if the time is 0. */
  void awaitEnd(long millis) throws IOException {
    Workers.join(thread, millis);
    requireNoFailure();
  }

  /** Waits only for what has been written so far, because a process still holds the pipe. */
  public void awaitQuiet() throws IOException {
    long before;
    do {
      before = steps;
      Workers.join(thread, QUIET_MILLIS);
      // The JDK closes the pipe of a process that has ended, so a busy one is no endless one.
    } while (thread.isAlive() && (steps != before || before % 2 == 0));
    requireNoFailure();
  }

  private void requireNoFailure() throws IOException {
    IOException thrown = failure;
    if (thrown != null) {
      throw thrown;
    }
  }

  private void copy(InputStream in, OutputStream out) {
    byte[] buffer = new byte[64 * 1024];
    // After a failure, closing the pipe keeps the command from waiting on it.
    try (in;
        out) {
      for (long step = 0; ; ) {
        steps = ++step;
        int count = in.read(buffer);
        steps = ++step;
        if (count < 0) {
          return;
        }
        out.write(buffer, 0, count);
      }
    } catch (IOException e) {
      failure = e;
    }
  }
}
