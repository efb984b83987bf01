package dev.buildsandbox.core.engine;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.ProcessLock;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.lookup.Freshness;
import dev.buildsandbox.core.lookup.Lookup;
import dev.buildsandbox.core.lookup.RunMemory;
import dev.buildsandbox.core.lookup.SharedResults;
import dev.buildsandbox.core.lookup.StandingResults;
import dev.buildsandbox.core.publish.Publisher;
import dev.buildsandbox.core.record.Manifest;
import dev.buildsandbox.core.record.ManifestBuilder;
import dev.buildsandbox.core.record.Outcome;
import dev.buildsandbox.core.run.RunResult;
import dev.buildsandbox.core.run.Runner;
import dev.buildsandbox.core.site.Housekeeping;
import dev.buildsandbox.core.site.PlanAgainException;
import dev.buildsandbox.core.tree.FileStatus;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Consumer;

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
      Optional<Receipt> receipt = Receipt.redeem(job);
      if (receipt.isPresent()) {
        isVouchedFor = true;
        manifest.vouchedFor(receipt.get().originalMillis());
        return manifest.finish(Outcome.UP_TO_DATE, "");
      }
      checkedFrom = FileStatus.now();
      Outcome outcome = planAndPerform();
      new RunMemory(job.memory()).noteSuccess();
      return manifest.finish(outcome, "");
    } catch (IOException | UncheckedIOException | InvalidPathException | SandboxException e) {
      return failure(SandboxException.messageOf(e));
    }
  }

  private Outcome planAndPerform() throws IOException {
    for (int plans = 1; ; plans++) {
      try (Plan plan = Plan.preferred(job.with(transcript))) {
        job.console().debug(plan::commandLine);
        Advice.before(plan);
        Outcome outcome = perform(plan);
        Optional<String> released = plan.resolved().releasedInput();
        if (released.isPresent()) {
          throw PlanAgainException.inputChanged(released.get());
        }
        Advice.after(plan, outcome, manifest.reasons(), manifest.effects());

        if (outcome != Outcome.UP_TO_DATE && !job.action().mode().isInteractive()) {
          long limit = job.settings().quantity(Setting.CACHE_MAX_SIZE);
          job.build().trimming().startIfDue(job.build().home(), limit);
        }
        return outcome;
      } catch (PlanAgainException e) {
        if (plans == MAX_PLANS) {
          throw e;
        }
      }
    }
  }

  private Outcome perform(Plan plan) throws IOException {
    Freshness freshness = plan.freshness();
    manifest.described(
        plan.description(), plan.resolved().placement().label(), freshness.reasons());
    Publisher publisher = plan.publisher();
    if (freshness instanceof Freshness.Fresh fresh) {
      publisher.confirm(fresh);
      manifest.reused(fresh.result());
      try {
        draft =
            Receipt.isPossibleFor(job)
                ? ReceiptDraft.of(plan, fresh, checkedFrom)
                : Optional.empty();
      } catch (IOException | InvalidPathException e) {
        draft = Optional.empty();
      }
      return Outcome.UP_TO_DATE;
    }
    Lookup lookup = Lookup.NOTHING;
    if (freshness instanceof Freshness.Stale) {
      lookup = plan.cached().find();
      if (restore(lookup, publisher)) {
        return Outcome.FROM_CACHE;
      }
      if (!(lookup instanceof Lookup.Withdrawn)) {
        lookup = plan.shared().map(SharedResults::fetch).orElse(Lookup.NOTHING);
        if (restore(lookup, publisher)) {
          return Outcome.FROM_REMOTE;
        }
      }
    }
    manifest.explained(plan.whyMissed(freshness, lookup));
    if (plan.isForced()) {
      StandingResults standing = plan.standingResults(plan.delivery().check());
      plan.memory().noteForcedRun();
      return execute(
          plan,
          false,
          run -> {
            if (run.hasFailedByItself(job.action().command())) {
              standing.withdraw();
            }
          });
    }
    return execute(
        plan,
        freshness instanceof Freshness.Stale && !(lookup instanceof Lookup.Withdrawn),
        run -> {});
  }

  /** The witness sees the run before anything of it is published. */
  private Outcome execute(Plan plan, boolean mayReuse, Consumer<RunResult> witness)
      throws IOException {
    try (Runner runner = plan.runner(mayReuse)) {
      RunResult result = runner.run();
      witness.accept(result);
      manifest.ran(result);
      if (!(result instanceof RunResult.Success success)) {
        throw new SandboxException(((RunResult.Failure) result).error());
      }
      if (!job.action().mode().isInteractive()) {
        manifest.produced(plan.publisher().publish(success));
      }
      plan.whyNotCached().or(() -> Publisher.whyNotKept(success)).ifPresent(manifest::notCached);
      return success.wasReused() ? Outcome.FROM_REMOTE : Outcome.EXECUTED;
    }
  }

  private boolean restore(Lookup lookup, Publisher publisher) throws IOException {
    if (!(lookup instanceof Lookup.Hit hit) || !publisher.restore(hit.result())) {
      return false;
    }
    manifest.reused(hit.result());
    return true;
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
