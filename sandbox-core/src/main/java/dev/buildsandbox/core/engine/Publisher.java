package dev.buildsandbox.core.engine;

import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.base.UnreadableFileException;
import dev.buildsandbox.core.cache.CachedResults;
import dev.buildsandbox.core.cache.Ending;
import dev.buildsandbox.core.cache.Freshness;
import dev.buildsandbox.core.cache.KeyedResult;
import dev.buildsandbox.core.cache.LastRun;
import dev.buildsandbox.core.cache.RunMemory;
import dev.buildsandbox.core.cache.SharedResults;
import dev.buildsandbox.core.files.BlobStore;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.key.OwnSetting;
import dev.buildsandbox.core.key.Reason;
import dev.buildsandbox.core.process.CommandLog;
import dev.buildsandbox.core.process.Console;
import dev.buildsandbox.core.publish.Delivery;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.resolve.Resolution;
import java.io.EOFException;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.util.List;
import java.util.Optional;

/**
 * Brings a result into the workspace, the caches and the checkout's memory, wherever it came from.
 *
 * @param isCacheable whether the action's results may be used again
 * @param console gets a restored result's log
 */
public record Publisher(
    Resolution resolved,
    Delivery delivery,
    CachedResults cached,
    Optional<SharedResults> shared,
    RunMemory memory,
    boolean isCacheable,
    Console console) {
  /** For a result whose outputs are in place already. */
  public void confirm(Freshness.Fresh fresh) throws IOException {
    delivery.confirm(fresh);
    cached.markUsed(fresh.result());
    if (console.relay().isPresent()) {
      replay(fresh.result().result().log());
    }
  }

  /**
   * For a result in the local cache. False, with nothing changed, if content is missing or the
   * workspace has changed.
   */
  public boolean restore(KeyedResult hit) throws IOException {
    BlobStore blobs = cached.cache().blobs();
    Entry log = hit.result().log();
    try {
      if (!cached.hasLog(log)) {
        throw UnreadableFileException.damaged(blobs.pathOf(log.digest()));
      }
      if (!delivery.restore(hit.result(), blobs::copyTo)) {
        return false;
      }
    } catch (UnreadableFileException e) {
      cached.drop(hit.key(), e);
      return false;
    }
    Ending ending = delivery.endingOf(hit);
    cached.markUsed(hit);
    replay(log);
    // The cache may hold that further run as well.
    tellIfUnsettled(hit, "may");
    remember(hit, ending, List.of());
    return true;
  }

  private void replay(Entry log) throws IOException {
    try {
      if (log.size() > 0) {
        CommandLog.replay(
            cached.cache().blobs().pathOf(log.digest()), resolved.layout().workspace(), console);
      }
    } catch (NoSuchFileException | EOFException e) {
      if (console.relay().isPresent()) {
        throw e;
      }
      reporter()
          .info(
              "its earlier output cannot be printed, because the cache was trimmed just now. Its files are complete.");
    }
  }

  /** For a new result. */
  public KeyedResult publish(RunRecord run) throws IOException {
    delivery.deliver(run);
    List<Reason> doubts = run.doubts(resolved.secrets());
    KeyedResult made =
        new KeyedResult(
            run.state().key(cached.keys().fingerprint()),
            run.state(),
            run.toResult(resolved.placement().label()));
    Ending ending = delivery.endingOf(made);
    if (doubts.isEmpty()) {
      cached.withdrawals().lift(made.key());
    }
    if (isCacheable && !doubts.isEmpty()) {
      reporter()
          .info(
              "the result is not cached: "
                  + run.whyNotKept(resolved.secrets()).orElseThrow()
                  + ".");
    } else if (isCacheable && run.unrestorable().isPresent()) {
      reporter()
          .info(
              "the result is not stored, so it will run again after mvn clean and in other checkouts: "
                  + run.unrestorable().get().describe()
                  + ".");
    } else if (isCacheable
        && cached.store(made, resolved.inputs().keyed(), run.contents())
        && shared.isPresent()) {
      shared.get().offer(made);
    }
    if (doubts.isEmpty()) {
      tellIfUnsettled(made, "will");
    }
    remember(made, ending, isCacheable ? doubts : List.of(Reason.ofSetting(OwnSetting.CACHE.key)));
    return made;
  }

  private void tellIfUnsettled(KeyedResult fit, String certainty) {
    Optional<String> why = fit.result().conditions().unsettled();
    if (why.isPresent()) {
      reporter()
          .info("it " + certainty + " run again in the next build, because " + why.get() + ".");
    }
  }

  private void remember(KeyedResult latest, Ending ending, List<Reason> doubts) {
    try {
      memory.remember(
          new LastRun(cached.keys().fingerprint(), latest.state(), latest.result(), ending, doubts),
          resolved.inputs().keyed());
    } catch (IOException e) {
      reporter()
          .warnOnce(
              "cache write",
              "this run could not be recorded: "
                  + SandboxException.describe(e)
                  + ". The build is not affected.");
    }
  }

  private Reporter reporter() {
    return cached.reporter();
  }
}
