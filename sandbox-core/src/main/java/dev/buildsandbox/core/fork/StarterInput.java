package dev.buildsandbox.core.fork;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.buildsandbox.core.base.Workers;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;

/** Reads what a starter writes for its process, and holds it until it is known where it goes. */
final class StarterInput {
  private static final int MAX_KEPT = 1024 * 1024;

  private final CompletableFuture<OutputStream> target = new CompletableFuture<>();
  private final StringBuilder received = new StringBuilder();
  private boolean hasEnded;

  void start(InputStream source) {
    Workers.start("sandbox-in", () -> pump(source));
  }

  /** Only the first call counts. */
  void sendTo(OutputStream process) {
    target.complete(process);
  }

  /** The start of it, with a character for each byte. */
  synchronized String received() {
    return received.toString();
  }

  /** Waits until the input has ended, or passes the test, or the time is up. */
  synchronized void await(Predicate<String> isEnough, long millis) {
    long end = System.nanoTime() + millis * 1_000_000;
    try {
      while (!hasEnded && !isEnough.test(received()) && end - System.nanoTime() > 0) {
        TimeUnit.NANOSECONDS.timedWait(this, end - System.nanoTime());
      }
    } catch (InterruptedException e) {
      throw Workers.interrupted();
    }
  }

  private void pump(InputStream source) {
    byte[] buffer = new byte[64 * 1024];
    try (source) {
      for (int count = source.read(buffer); count >= 0; count = source.read(buffer)) {
        note(new String(buffer, 0, count, ISO_8859_1));
        target.join().write(buffer, 0, count);
        target.join().flush();
      }
    } catch (IOException e) {
      // The process reads no more, which its starter now finds out in the usual way.
    }
    end();
    try {
      target.join().close();
    } catch (IOException e) {
      // The process has ended, and its starter finds that out in the usual way.
    }
  }

  private synchronized void note(String more) {
    if (received.length() < MAX_KEPT) {
      received.append(more);
    }
    notifyAll();
  }

  private synchronized void end() {
    hasEnded = true;
    notifyAll();
  }
}
