package dev.buildsandbox.core.engine;

import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.base.UnreadableFileException;
import dev.buildsandbox.core.cache.CachedResults;
import dev.buildsandbox.core.cache.FinalState;
import dev.buildsandbox.core.cache.Freshness;
import dev.buildsandbox.core.cache.KeyedResult;
import dev.buildsandbox.core.cache.LastRun;
import dev.buildsandbox.core.cache.Lookup;
import dev.buildsandbox.core.cache.SharedResults;
import dev.buildsandbox.core.cache.StoredResult;
import dev.buildsandbox.core.files.BlobStore;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.key.Reason;
import dev.buildsandbox.core.process.CommandLog;
import dev.buildsandbox.core.process.Console;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.run.KeyedStep;
import dev.buildsandbox.core.run.OutputPolicy;
import java.io.EOFException;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.util.List;
import java.util.Optional;

/**
 * Brings a result into the workspace, the caches and the checkout's memory, wherever it came from.
 */
final class Publisher {
  private final KeyedStep keyed;
  private final OutputPolicy policy;
  private final CachedResults cached;
  private final Optional<SharedResults> shared;
  private final BlobStore blobs;
  private final Console console;
  private final Reporter reporter;
  private final boolean needsOutput;
  private final boolean tellsOfNextRun;
  private final boolean isCacheable;

  Publisher(
      StepContext context,
      KeyedStep keyed,
      CachedResults cached,
      Optional<SharedResults> shared,
      boolean isCacheable) {
    this.keyed = keyed;
    this.policy = context.policy();
    this.cached = cached;
    this.shared = shared;
    this.blobs = context.build().cache().blobs();
    this.console = context.console();
    this.reporter = keyed.reporter();
    this.needsOutput = context.work().needsOutputInEveryBuild();
    this.tellsOfNextRun = context.work().tellsOfNextRun();
    this.isCacheable = isCacheable;
  }

  /** Records the use of a result whose outputs are in place already. */
  void confirm(Freshness.Fresh fresh) throws IOException {
    fresh.confirmation().record();
    cached.markUsed(fresh.result());
  }

  void replayIfNeeded(Freshness.Fresh fresh) throws IOException {
    if (needsOutput) {
      replay(fresh.result().result().log());
    }
  }

  /**
   * Restores a result from the local cache. Returns false, with nothing changed, if content is
   * missing or the workspace has changed.
   */
  boolean restore(Lookup.Hit found) throws IOException {
    KeyedResult hit = found.result();
    Entry log = hit.result().log();
    try {
      if (!cached.hasLog(log)) {
        throw UnreadableFileException.damaged(blobs.pathOf(log.digest()));
      }
      if (!found.restoration().apply(blobs::copyTo)) {
        return false;
      }
    } catch (UnreadableFileException e) {
      cached.drop(hit.key(), e);
      return false;
    }
    FinalState finalState = policy.finalStateOf(keyed, hit.state(), hit.result());
    cached.markUsed(hit);
    replay(log);

    remember(hit, finalState, List.of());
    return true;
  }

  private void replay(Entry log) throws IOException {
    try {
      if (log.size() > 0) {
        CommandLog.replay(blobs.pathOf(log.digest()), keyed.layout().workspace(), console);
      }
    } catch (NoSuchFileException | EOFException e) {
      if (needsOutput) {
        throw e;
      }
      reporter.info(
          "its earlier output cannot be printed, because the cache was trimmed just now. Its files are complete.");
    }
  }

  /** Delivers the outputs of a run. What is left is to store its result. */
  Publication deliver(RunRecord run) throws IOException {
    policy.deliver(keyed, run);
    StoredResult result = run.toResult(keyed.resolved().placement().label());
    FinalState finalState = policy.finalStateOf(keyed, run.state(), result);
    Publication publication =
        new Publication(
            keyed,
            cached,
            shared,
            run,
            isCacheable,
            (made, against) -> remember(made, finalState, against));
    publication.secure();
    if (run.reasonsAgainstReuse(keyed.secrets()).isEmpty()) {
      tellIfUnsettled(result);
    }
    return publication;
  }

  private void tellIfUnsettled(StoredResult result) {
    Optional<String> why = result.conditions().unsettled();
    if (why.isPresent() && tellsOfNextRun) {
      reporter.info(
          "it will run again in the next build in this checkout, because " + why.get() + ".");
    }
  }

  private void remember(
      KeyedResult latest, FinalState finalState, List<Reason> reasonsAgainstReuse) {
    try {
      keyed
          .memory()
          .remember(
              new LastRun(
                  keyed.keys().fingerprint(),
                  latest.state(),
                  latest.result(),
                  finalState,
                  reasonsAgainstReuse),
              keyed.resolved().inputs().keyed());
    } catch (IOException e) {
      reporter.warnOnce(
          "cache write",
          "this run could not be recorded: "
              + SandboxException.describe(e)
              + ". The build is not affected.");
    }
  }
}
