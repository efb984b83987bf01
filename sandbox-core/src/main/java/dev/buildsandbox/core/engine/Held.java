package dev.buildsandbox.core.engine;

import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * The lock and the sandbox of a step, which whoever stores its result must keep until that is done.
 */
final class Held implements Closeable {
  private final Deque<Closeable> latestFirst = new ArrayDeque<>();

  <T extends Closeable> T add(T resource) {
    latestFirst.push(resource);
    return resource;
  }

  /** Returns a new holder of it all. This one then has nothing to close. */
  Held handOver() {
    Held next = new Held();
    next.latestFirst.addAll(latestFirst);
    latestFirst.clear();
    return next;
  }

  @Override
  public void close() throws IOException {
    Closeable latest = latestFirst.poll();
    if (latest != null) {
      try {
        latest.close();
      } finally {
        close();
      }
    }
  }
}
