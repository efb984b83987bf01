package dev.buildsandbox.core.engine;

import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.cache.CachedResults;
import dev.buildsandbox.core.cache.KeyedResult;
import dev.buildsandbox.core.cache.SharedResults;
import dev.buildsandbox.core.cache.StoredResult;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.key.NotCached;
import dev.buildsandbox.core.key.OwnSetting;
import dev.buildsandbox.core.key.Reason;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.resolve.Placement;
import dev.buildsandbox.core.resolve.Resolution;
import dev.buildsandbox.core.run.KeyedStep;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import org.apache.commons.io.function.IORunnable;

/** Stores the result of a run whose outputs are delivered, if it may be used again. */
final class Publication {
  private static final int FEW_FILES = 100;
  private static final long FEW_BYTES = 1024 * 1024;

  private final KeyedStep keyed;
  private final CachedResults cached;
  private final Optional<SharedResults> shared;
  private final boolean isCacheable;
  private final BiConsumer<KeyedResult, List<Reason>> memory;
  private RunRecord run;
  private boolean hasContents;
  private Optional<String> whyNotStored = Optional.empty();

  /** The memory takes the result, and the reasons against using it again. */
  Publication(
      KeyedStep keyed,
      CachedResults cached,
      Optional<SharedResults> shared,
      RunRecord run,
      boolean isCacheable,
      BiConsumer<KeyedResult, List<Reason>> memory) {
    this.keyed = keyed;
    this.cached = cached;
    this.shared = shared;
    this.run = run;
    this.isCacheable = isCacheable;
    this.memory = memory;
  }

  /** Copies the outputs that lie where a later step could change them. */
  void secure() {
    noteObstacle();
    if (!(keyed.resolved().placement() instanceof Placement.Local local) || local.isInPlace()) {
      storeContents();
    }
  }

  /**
   * Whether the result is to be stored, as far as is known. Only then can {@link #finish} run
   * beside later steps.
   */
  boolean isPromising() {
    return isCacheable && whyNotStored.isEmpty();
  }

  /** Whether enough is left for another thread to pay off. */
  boolean hasMuchLeft() {
    Collection<Entry> files = result().blobs().values();
    return run.rest().isPresent()
        || shared.isPresent()
        || files.size() + keyed.resolved().inputs().keyed().size() > FEW_FILES
        || files.stream().mapToLong(Entry::size).sum() > FEW_BYTES;
  }

  Optional<String> whyNotStored() {
    return whyNotStored;
  }

  Resolution resolved() {
    return keyed.resolved();
  }

  /** All that is known of the run so far. */
  RunRecord run() {
    return run;
  }

  StoredResult result() {
    return run.toResult(keyed.resolved().placement().label());
  }

  KeyedResult finish() throws IOException {
    if (run.rest().isPresent()) {
      run = run.rest().get().complete(this::contentOf);
      noteObstacle();
    }
    KeyedResult made =
        new KeyedResult(run.state().key(keyed.keys().fingerprint()), run.state(), result());
    List<Reason> reasonsAgainstReuse = run.reasonsAgainstReuse(keyed.secrets());
    if (reasonsAgainstReuse.isEmpty()) {
      cached.withdrawals().lift(made.key());
    }
    storeContents();
    attempt(() -> cached.store(made, keyed.resolved().inputs().keyed()));
    memory.accept(
        made, isCacheable ? reasonsAgainstReuse : List.of(Reason.ofSetting(OwnSetting.CACHE.key)));
    if (isPromising() && shared.isPresent()) {
      shared.get().offer(made);
    }
    return made;
  }

  private Path contentOf(Entry output) {
    return hasContents
        ? cached.blobs().pathOf(output.digest())
        : keyed.layout().workspace().resolve(output.path());
  }

  private void noteObstacle() {
    if (!isPromising()) {
      return;
    }
    whyNotStored = run.whyNotKept(keyed.secrets());
    if (whyNotStored.isPresent()) {
      keyed.reporter().info("the result is not cached: " + whyNotStored.get() + ".");
    } else if (run.unrestorable().isPresent()) {
      whyNotStored = run.unrestorable().map(NotCached::describe).map(keyed.secrets()::mask);
      keyed
          .reporter()
          .info(
              "the result is not stored, so it will run again after mvn clean and in other checkouts: "
                  + whyNotStored.get()
                  + ".");
    }
  }

  private void storeContents() {
    if (!hasContents) {
      attempt(() -> cached.storeContents(result(), run.contents()));
      hasContents = isPromising();
    }
  }

  /** Trouble with the cache costs a warning, and never the build. */
  private void attempt(IORunnable writing) {
    try {
      if (isPromising()) {
        writing.run();
      }
    } catch (IOException | SandboxException e) {
      whyNotStored = Optional.of(keyed.secrets().mask(SandboxException.describe(e)));
      keyed
          .reporter()
          .warnOnce(
              "cache write",
              "the result could not be cached: "
                  + whyNotStored.get()
                  + ". The build is not affected.");
    }
  }
}
