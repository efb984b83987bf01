package dev.buildsandbox.core.base;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Spreads file work over the machine's cores. */
public final class Workers {
  /** Work on one item. */
  public interface Job<T> {
    void run(T item) throws IOException;
  }

  private Workers() {}

  public static <T> void forEach(List<T> items, Job<T> context) throws IOException {
    forEach(items, Math.min(8, Runtime.getRuntime().availableProcessors()), context);
  }

  /** Returns when all work has stopped, and then throws the first failure. */
  public static <T> void forEach(List<T> items, int threads, Job<T> context) throws IOException {
    AtomicInteger next = new AtomicInteger();
    AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
    Runnable drain =
        () -> {
          try {
            for (int i = next.getAndIncrement();
                i < items.size() && failure.get() == null;
                i = next.getAndIncrement()) {
              context.run(items.get(i));
            }
          } catch (IOException | RuntimeException | Error e) {
            failure.compareAndSet(null, e);
          }
        };
    List<Thread> helpers = new ArrayList<>();
    for (int i = 1; i < Math.min(threads, items.size()); i++) {
      helpers.add(start("sandbox-worker", drain));
    }
    drain.run();
    for (Thread helper : helpers) {
      join(helper, 0);
    }
    Throwable thrown = failure.get();
    if (thrown instanceof IOException e) {
      throw e;
    }
    if (thrown instanceof RuntimeException e) {
      throw e;
    }
    if (thrown instanceof Error e) {
      throw e;
    }
  }

  public static Thread start(String name, Runnable work) {
    Thread thread = new Thread(work, name);
    thread.setDaemon(true);
    thread.start();
    return thread;
  }

  /** Waits for the thread, without limit if the time is 0. */
  public static void join(Thread thread, long millis) {
    try {
      thread.join(millis);
    } catch (InterruptedException e) {
      throw interrupted();
    }
  }

  public static void pause(long millis) {
    try {
      Thread.sleep(millis);
    } catch (InterruptedException e) {
      throw interrupted();
    }
  }

  public static SandboxException interrupted() {
    Thread.currentThread().interrupt();
    return new SandboxException("the build was interrupted.");
  }

  public static boolean isJvmEnding() {
    try {
      Runtime.getRuntime().removeShutdownHook(new Thread(() -> {}));
      return false;
    } catch (IllegalStateException e) {
      return true;
    }
  }
}
