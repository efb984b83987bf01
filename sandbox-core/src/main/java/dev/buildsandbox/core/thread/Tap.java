package dev.buildsandbox.core.thread;

import java.util.IdentityHashMap;

/**
 * A change to an object that threads share, by which a {@link Witness} learns of its use. It stays
 * for as long as any step needs it, so that a build daemon is left as it was.
 */
public final class Tap {
  /** Makes the change, and returns what undoes it. */
  public interface Change {
    Runnable apply() throws ReflectiveOperationException;
  }

  private static final IdentityHashMap<Object, Tap> OPEN = new IdentityHashMap<>();

  private final Object subject;
  private final Runnable undo;
  private int users;

  private Tap(Object subject, Runnable undo) {
    this.subject = subject;
    this.undo = undo;
  }

  /** Makes the change, unless another step has made it to that subject. */
  public static Tap open(Object subject, Change change) throws ReflectiveOperationException {
    synchronized (Tap.class) {
      Tap tap = OPEN.get(subject);
      if (tap == null) {
        tap = new Tap(subject, change.apply());
        OPEN.put(subject, tap);
      }
      tap.users++;
      return tap;
    }
  }

  void close() {
    synchronized (Tap.class) {
      if (--users == 0) {
        OPEN.remove(subject);
        undo.run();
      }
    }
  }
}
