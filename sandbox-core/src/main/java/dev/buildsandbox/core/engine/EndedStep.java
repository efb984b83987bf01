package dev.buildsandbox.core.engine;

import dev.buildsandbox.core.base.Workers;
import dev.buildsandbox.core.manifest.Manifest;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A step after which the build can go on. Its result may still be on its way into the cache.
 * Thread-safe.
 */
public final class EndedStep {
  /** What is left to do. */
  interface Rest {
    /** Runs beside the build, and so writes nothing in the workspace. */
    void store();

    /** Runs on a thread of the build afterwards, and returns the finished manifest. */
    Manifest tell();
  }

  private final Manifest atItsEnd;
  private final List<Consumer<Manifest>> listeners = new ArrayList<>();
  private final @Nullable Thread storing;
  private @Nullable Rest rest;
  private Manifest latest;

  /** For a step that has nothing left to do. */
  public EndedStep(Manifest finished) {
    this(finished, null);
  }

  EndedStep(Manifest atItsEnd, @Nullable Rest rest) {
    this.atItsEnd = atItsEnd;
    this.latest = atItsEnd;
    this.rest = rest;
    this.storing = rest == null ? null : Workers.start("sandbox-store", rest::store);
  }

  /** Its outcome, time and reasons are final. */
  public Manifest manifest() {
    return atItsEnd;
  }

  /** The listener is called at once if the manifest is finished already. */
  public synchronized void whenFinished(Consumer<Manifest> listener) {
    if (rest == null) {
      listener.accept(latest);
    } else {
      listeners.add(listener);
    }
  }

  /** Waits until the result is stored, and has the log and the manifest say what came of that. */
  public Manifest finish() {
    if (storing != null) {
      Workers.join(storing, 0);
    }
    synchronized (this) {
      if (rest != null) {
        latest = rest.tell();
        rest = null;
        listeners.forEach(listener -> listener.accept(latest));
      }
      return latest;
    }
  }

  boolean isStoring() {
    return storing != null && storing.isAlive();
  }
}
