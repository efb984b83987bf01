package dev.buildsandbox.core.engine;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.ProcessLock;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.base.Workers;
import dev.buildsandbox.core.cache.Freshness;
import dev.buildsandbox.core.cache.KeyedResult;
import dev.buildsandbox.core.cache.Lookup;
import dev.buildsandbox.core.cache.RunMemory;
import dev.buildsandbox.core.cache.SharedResults;
import dev.buildsandbox.core.cache.StandingResults;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.key.Reason;
import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.manifest.ManifestBuilder;
import dev.buildsandbox.core.manifest.Outcome;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.run.Runner;
import dev.buildsandbox.core.staging.Housekeeping;
import dev.buildsandbox.core.staging.PlanAgainException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** Runs one action: plan it, see whether it is fresh or cached, else execute it, and report. */
public final class Engine {
  private static final int MAX_PLANS = 4;

  private final ActionContext job;
  private final ManifestBuilder manifest;
  private final Transcript transcript;
  private long checkedFrom;
  private Optional<Receipt> draft = Optional.empty();
  private boolean isVouchedFor;

  private Engine(ActionContext job) {
    this.job = job;
    this.transcript = new Transcript(job.console());
    this.manifest = new ManifestBuilder(job.action().id());
  }

  /**
   * Writes the manifest and returns it. A failure is a manifest too. If a receipt holds, the
   * manifest that is there stays, and only the outcome is returned.
   */
  public static Manifest run(ActionContext job) throws IOException {
    Engine engine = new Engine(job);
    Manifest manifest = engine.run();
    if (!engine.isVouchedFor
        && job.build().recorder().record(manifest, job.action().manifest())
        && manifest.outcome() == Outcome.UP_TO_DATE
        && engine.draft.isPresent()) {
      try {
        engine.draft.get().sign(job, engine.transcript.lines());
      } catch (IOException e) {
        // The next build makes the full check.
      }
    }
    return manifest;
  }

  private Manifest run() {
    try (ProcessLock lock = job.action().mode().isInteractive() ? null : job.lock()) {
      job.build().claims().requireAlone(job.action());
      Housekeeping housekeeping =
          new Housekeeping(
              job.action(), job.build().home(), job.build().startMillis(), job.console());

      housekeeping.clearKilledRuns(lock);
      housekeeping.clearFormerExecutions(job.isConfigured());
      for (Path directory :
          job.action().mode().startingDirectories(job.layout(), job.action().command())) {
        Directories.create(directory);
      }
      boolean rechecks = RecheckShare.of(job.settings()).draw();
      Optional<Receipt> receipt = rechecks ? Optional.empty() : Receipt.redeem(job);
      if (receipt.isPresent()) {
        isVouchedFor = true;
        new RunMemory(job.memory()).noteSuccess();
        manifest.vouchedFor(receipt.get().originalMillis());
        return manifest.finish(Outcome.UP_TO_DATE, "");
      }
      checkedFrom = FileStatus.now();
      Outcome outcome = planAndPerform(rechecks);
      new RunMemory(job.memory()).noteSuccess();
      return manifest.finish(outcome, "");
    } catch (IOException | UncheckedIOException | InvalidPathException | SandboxException e) {
      return failure(SandboxException.messageOf(e));
    }
  }

  private Outcome planAndPerform(boolean rechecks) throws IOException {
    for (int plans = 1; ; plans++) {
      try (Plan plan = Plan.preferred(job.with(transcript))) {
        job.console().debug(plan::commandLine);
        Advice.before(plan);
        Outcome outcome = perform(plan, rechecks);
        Optional<String> released = plan.resolved().releasedInput();
        if (released.isPresent()) {
          throw PlanAgainException.inputChanged(released.get());
        }
        Advice.after(plan, outcome, manifest.reasons(), manifest.effects());

        job.build().trimming().after(plan, outcome);
        return outcome;
      } catch (PlanAgainException e) {
        if (plans == MAX_PLANS) {
          throw e;
        }
      }
    }
  }

  private Outcome perform(Plan plan, boolean rechecks) throws IOException {
    Freshness freshness = plan.freshness();
    manifest.described(
        plan.description(), plan.resolved().placement().label(), freshness.reasons());
    if (freshness instanceof Freshness.Fresh fresh) {
      return rechecks
          ? recheck(plan, fresh, Outcome.UP_TO_DATE, fresh.result())
          : confirm(plan, fresh);
    }
    plan.resolved().disk().giveUpNotes();
    if (freshness instanceof Freshness.MustRun) {
      return plan.isForced() ? force(plan) : execute(plan, false, Witness.NONE);
    }
    Lookup lookup = Lookup.NOTHING;
    for (Outcome source : List.of(Outcome.FROM_CACHE, Outcome.FROM_REMOTE)) {
      lookup =
          source == Outcome.FROM_CACHE
              ? plan.cached().find()
              : plan.shared().map(SharedResults::fetch).orElse(Lookup.NOTHING);
      if (lookup instanceof Lookup.Withdrawn) {
        break;
      }
      if (lookup instanceof Lookup.Hit hit
          && rechecks
          && plan.cached().hasLog(hit.result().result().log())) {
        return recheck(plan, freshness, source, hit.result());
      }
      if (lookup instanceof Lookup.Hit hit && plan.publisher().restore(hit.result())) {
        manifest.reused(hit.result());
        return source;
      }
    }
    manifest.explained(plan.whyMissed(freshness, lookup));
    // A remote executor has results of its own.
    return execute(plan, !rechecks && !(lookup instanceof Lookup.Withdrawn), Witness.NONE);
  }

  private Outcome confirm(Plan plan, Freshness.Fresh fresh) throws IOException {
    plan.publisher().confirm(fresh);
    manifest.reused(fresh.result());
    try {
      draft =
          Receipt.isPossibleFor(job) ? ReceiptDraft.of(plan, fresh, checkedFrom) : Optional.empty();
    } catch (IOException | InvalidPathException e) {
      draft = Optional.empty();
    }
    return Outcome.UP_TO_DATE;
  }

  private Outcome force(Plan plan) throws IOException {
    StandingResults standing = plan.standingResults(plan.delivery().check());
    plan.memory().noteForcedRun();
    return execute(plan, false, new ForcedRun(standing));
  }

  private Outcome recheck(Plan plan, Freshness freshness, Outcome insteadOf, KeyedResult hit)
      throws IOException {
    Recheck recheck = new Recheck(plan, freshness, insteadOf, hit.result(), manifest::rechecked);
    manifest.explained(List.of(Reason.of(Reason.Kind.RECHECKED)));
    plan.memory().noteForcedRun();
    return execute(plan, false, recheck);
  }

  private Outcome execute(Plan plan, boolean mayReuse, Witness witness) throws IOException {

    try (Runner runner = plan.runner(mayReuse)) {
      RunRecord result = runBefore(witness, runner);
      manifest.ran(result);
      if (result.error().isPresent()) {
        throw new SandboxException(result.error().get());
      }
      if (!job.action().mode().isInteractive()) {
        manifest.produced(plan.publisher().publish(result));
      }
      plan.whyNotCached()
          .or(() -> result.whyNotKept(plan.resolved().secrets()))
          .ifPresent(manifest::notCached);
      return result.wasReused() ? Outcome.FROM_REMOTE : Outcome.EXECUTED;
    }
  }

  private RunRecord runBefore(Witness witness, Runner runner) throws IOException {
    RunRecord result;
    try {
      result = runner.run();
    } catch (SandboxException e) {
      // A plugin that destroys its process interrupts this thread. So does Ctrl-C, which proves
      // nothing.
      if (job.console().relay().isPresent() && !Workers.isJvmEnding() && Thread.interrupted()) {
        try {
          witness.seeCutOff();
        } finally {
          Thread.currentThread().interrupt();
        }
      }
      throw e;
    }
    witness.see(result);
    return result;
  }

  private Manifest failure(String message) {
    try {
      new RunMemory(job.memory()).noteFailure();
    } catch (IOException e) {
      job.console()
          .info("the failure could not be recorded: " + SandboxException.describe(e) + ".");
    }
    return manifest.finish(Outcome.FAILED, job.environment(null).secrets().mask(message));
  }
}
