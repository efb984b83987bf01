package dev.buildsandbox.core.thread;

import dev.buildsandbox.core.base.Platform;
import dev.buildsandbox.core.process.NativeHelpers;
import java.util.Optional;

/** Puts a thread of this JVM under the launcher's tracer. thread_watch.c is its other half. */
public final class ThreadWatch {
  private static boolean wasLoaded;

  private ThreadWatch() {}

  /**
   * Loads the library, and returns why no thread can be observed. Nothing else in this package
   * works before that.
   */
  public static synchronized Optional<String> bind(NativeHelpers helpers) {
    if (!Platform.ARCHITECTURE.equals("x86_64")) {
      return Optional.of("a thread can be observed only on x86_64");
    }
    Optional<String> problem =
        wasLoaded ? Optional.empty() : helpers.load(NativeHelpers.THREAD_WATCH);
    wasLoaded = problem.isEmpty();
    return problem;
  }

  /** Opens the socket at which the launcher is awaited. Negative if that fails. */
  static native int listen(String name);

  /**
   * Waits a moment for that process, and starts its keeper. Returns what {@link #attach} takes, or
   * a negative number.
   */
  static native int accept(int server, long launcher);

  static native void close(int descriptor);

  /**
   * Installs the filter on this thread, for good. The launcher's report tells if that has failed.
   */
  static native void attach(int keeper, boolean watchesReads);

  /** How many calls have been made by threads that have outlived their step. */
  static native long unobservedCalls();
}
