package dev.buildsandbox.core.run;

import dev.buildsandbox.core.base.Workers;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/** The commands that run beside one build, and end with it even if its JVM goes on. Thread-safe. */
public final class BackgroundCommands {
  /** What the launcher may need to kill a command after its grace period. */
  private static final long KILL_MILLIS = 6000;

  private record Attendant(Thread thread, long graceMillis) {}

  private final Queue<Attendant> attendants = new ConcurrentLinkedQueue<>();

  /** The thread stays with its command, and stops that when it is interrupted. */
  public Thread start(Runnable attend, long graceMillis) {
    Thread thread = Workers.start("sandbox-async", attend);
    attendants.add(new Attendant(thread, graceMillis));
    return thread;
  }

  public boolean isEmpty() {
    return attendants.isEmpty();
  }

  /** A handler that takes longer than the grace period goes on without the build. */
  public void stopAll() {
    attendants.forEach(attendant -> attendant.thread().interrupt());
    for (Attendant next = attendants.poll(); next != null; next = attendants.poll()) {
      Workers.join(next.thread(), next.graceMillis() + KILL_MILLIS);
    }
  }
}
