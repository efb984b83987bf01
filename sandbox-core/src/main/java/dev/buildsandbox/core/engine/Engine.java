package dev.buildsandbox.core.engine;

import dev.buildsandbox.core.base.ProcessLock;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.cache.Freshness;
import dev.buildsandbox.core.cache.KeyedResult;
import dev.buildsandbox.core.cache.Lookup;
import dev.buildsandbox.core.cache.RunMemory;
import dev.buildsandbox.core.cache.StandingResults;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.key.NotCached;
import dev.buildsandbox.core.key.Reason;
import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.manifest.ManifestBuilder;
import dev.buildsandbox.core.manifest.Outcome;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.run.CutOffException;
import dev.buildsandbox.core.run.Miss;
import dev.buildsandbox.core.run.RunContext;
import dev.buildsandbox.core.staging.Housekeeping;
import dev.buildsandbox.core.staging.PlanAgainException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.InvalidPathException;
import java.util.List;
import java.util.Optional;

/**
 * Runs one step: plans it, sees whether it is up to date or cached, else has its work done, and
 * reports.
 */
public final class Engine {
  private static final int MAX_PLANS = 4;

  private final StepContext context;
  private final BuildContext build;
  private final ManifestBuilder manifest;
  private final Transcript transcript;
  private final Receipts receipts;
  private long checkedFrom;
  private Optional<Receipt> draft = Optional.empty();
  private boolean hadReceipt;
  private Optional<Publication> unstored = Optional.empty();
  private Optional<String> offer = Optional.empty();

  private Engine(StepContext context) {
    this.transcript = new Transcript(context.console());
    this.context = context;
    this.build = context.build();
    this.manifest = new ManifestBuilder(context.step().id());
    this.receipts = new Receipts(context);
  }

  /**
   * Runs the step, writes its manifest, and returns as soon as the build can go on. A failure is a
   * manifest too. If a receipt holds, the manifest that is there stays, and only the outcome is
   * returned.
   */
  public static EndedStep start(StepContext context) throws IOException {
    context.build().storing().finish(context.step());
    Engine engine = new Engine(context);
    try (Held held = new Held()) {
      Manifest manifest = engine.run(held);
      engine.write(manifest);
      return engine.ended(manifest, held);
    }
  }

  /** The same, but it also waits until the result is stored. */
  public static Manifest run(StepContext context) throws IOException {
    return start(context).finish();
  }

  private EndedStep ended(Manifest written, Held held) {
    if (unstored.isEmpty() || written.outcome() == Outcome.FAILED) {
      return new EndedStep(written);
    }
    EndedStep ended =
        new EndedStep(
            written,
            new LateStoring(
                context, unstored.get(), manifest, written, transcript, held.handOver()));
    build.storing().add(context.step(), ended);
    return ended;
  }

  private Manifest run(Held held) {
    try {
      ProcessLock lock = context.policy().remembersRuns() ? context.lock() : null;
      if (lock != null) {
        held.add(lock);
      }
      build.claims().requireAlone(context.step());
      Housekeeping housekeeping =
          new Housekeeping(context.step(), build.home(), build.startMillis(), context.console());
      housekeeping.clearKilledRuns(lock);
      housekeeping.clearFormerExecutions(context::isConfigured);
      context.policy().createStartingDirectories(context.step());
      boolean rechecks = RecheckShare.of(context.settings()).draw();
      Optional<Receipt> receipt = rechecks ? Optional.empty() : receipts.loadIfValid();
      if (receipt.isPresent()) {
        hadReceipt = true;
        new RunMemory(context.memory()).noteSuccess();
        manifest.confirmedByReceipt(receipt.get().originalMillis());
        return manifest.finish(Outcome.UP_TO_DATE, "");
      }
      checkedFrom = FileStatus.now();
      Outcome outcome = planAndPerform(rechecks, held);
      if (unstored.isEmpty()) {
        new RunMemory(context.memory()).noteSuccess();
      }
      return manifest.finish(outcome, "");
    } catch (IOException | UncheckedIOException | InvalidPathException | SandboxException e) {
      return failure(SandboxException.messageOf(e));
    }
  }

  private Outcome planAndPerform(boolean rechecks, Held held) throws IOException {
    StepContext transcribed = context.with(transcript);
    for (int plans = 1; ; plans++) {
      try (Held ofPlan = new Held()) {
        Plan plan = ofPlan.add(Plan.preferred(transcribed));
        context.console().debug(plan::commandLine);
        Advice advice = new Advice(transcribed, plan.keyed());
        advice.before();
        Outcome outcome = perform(plan, rechecks);
        Optional<String> released = plan.resolved().releasedInput();
        if (released.isPresent()) {
          throw PlanAgainException.inputChanged(released.get());
        }
        advice.after(outcome, offer, manifest.reasons(), manifest.effects());
        if (unstored.isPresent()) {
          held.add(ofPlan.handOver());
        } else {
          build.trimming().after(context, plan.resolved(), outcome);
        }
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
        plan.description(), plan.resolved().placement().label(), plan.reasonsIn(freshness));
    if (freshness instanceof Freshness.Fresh fresh) {
      return rechecks
          ? recheck(plan, fresh, Outcome.UP_TO_DATE, fresh.result())
          : confirm(plan, fresh);
    }
    plan.resolved().disk().giveUpNotes();
    if (freshness instanceof Freshness.MustRun) {
      return plan.isForced() ? force(plan) : execute(plan, false, RunListener.NONE);
    }
    Lookup lookup = Lookup.NOTHING;
    for (Outcome source : List.of(Outcome.FROM_CACHE, Outcome.FROM_REMOTE)) {
      lookup =
          source == Outcome.FROM_CACHE
              ? plan.findInCache(freshness)
              : plan.fetchFromServer(freshness);
      if (lookup instanceof Lookup.Withdrawn) {
        break;
      }
      if (lookup instanceof Lookup.Hit hit && rechecks && plan.hasLogOf(hit.result())) {
        return recheck(plan, freshness, source, hit.result());
      }
      if (lookup instanceof Lookup.Hit hit && plan.publisher().restore(hit)) {
        manifest.reused(hit.result());
        return source;
      }
    }
    Miss miss = plan.whyMissed(freshness, lookup);
    manifest.explained(miss.reasons());
    // A remote executor has results of its own.
    Outcome outcome =
        execute(plan, !rechecks && !(lookup instanceof Lookup.Withdrawn), RunListener.NONE);
    offer = miss.advice();
    return outcome;
  }

  private Outcome confirm(Plan plan, Freshness.Fresh fresh) throws IOException {
    plan.publisher().confirm(fresh);
    manifest.reused(fresh.result());
    try {
      draft = receipts.draft(plan.keyed(), plan.prepared(), fresh.result(), checkedFrom);
    } catch (IOException | InvalidPathException e) {
      draft = Optional.empty();
    }
    // Whoever gets the output may write files at once, such as reports. Those would be
    // too young for a receipt.
    plan.publisher().replayIfNeeded(fresh);
    return Outcome.UP_TO_DATE;
  }

  private Outcome force(Plan plan) throws IOException {
    StandingResults standing = plan.standingResults(context.policy().check(plan.keyed()));
    plan.keyed().memory().noteForcedRun();
    return execute(plan, false, new ForcedRun(standing));
  }

  private Outcome recheck(Plan plan, Freshness freshness, Outcome insteadOf, KeyedResult hit)
      throws IOException {
    Recheck recheck =
        new Recheck(
            context,
            plan.keyed(),
            plan.standingResults(freshness),
            insteadOf,
            hit.result(),
            manifest::rechecked);
    manifest.explained(List.of(Reason.of(Reason.Kind.RECHECKED)));
    plan.keyed().memory().noteForcedRun();
    return execute(plan, false, recheck);
  }

  private Outcome execute(Plan plan, boolean mayReuse, RunListener listener) throws IOException {
    RunRecord result = runBefore(listener, plan.openRun(mayReuse));
    if (result.error().isPresent() || !context.policy().remembersRuns()) {
      manifest.ran(result);
    }
    if (result.error().isPresent()) {
      throw new SandboxException(result.error().get());
    }
    plan.whyNotCached().map(NotCached::describe).ifPresent(manifest::notCached);
    if (context.policy().remembersRuns()) {
      publish(plan, result);
    }
    return result.wasReused() ? Outcome.FROM_REMOTE : Outcome.EXECUTED;
  }

  private void publish(Plan plan, RunRecord result) throws IOException {
    try {
      Publication publication = plan.publisher().deliver(result);
      if (publication.isPromising()
          && publication.hasMuchLeft()
          && context.settings().flag(Setting.STORE_IN_BACKGROUND)
          && plan.resolved().releasedInput().isEmpty()) {
        manifest.delivered(result, publication.result());
        unstored = Optional.of(publication);
      } else {
        manifest.produced(publication.finish());
        publication.whyNotStored().ifPresent(manifest::notCached);
      }
    } catch (IOException | SandboxException e) {
      manifest.ran(result);
      throw e;
    }
  }

  private RunRecord runBefore(RunListener listener, RunContext run) throws IOException {
    RunRecord result;
    try {
      result = context.work().run(run);
    } catch (CutOffException e) {
      // An interrupted thread could not write to the cache.
      boolean wasInterrupted = Thread.interrupted();
      try {
        listener.onCutOff();
      } finally {
        if (wasInterrupted) {
          Thread.currentThread().interrupt();
        }
      }
      throw e;
    }
    listener.onEnd(result);
    return result;
  }

  private Manifest failure(String message) {
    try {
      new RunMemory(context.memory()).noteFailure();
    } catch (IOException e) {
      context
          .console()
          .info("the failure could not be recorded: " + SandboxException.describe(e) + ".");
    }
    return manifest.finish(Outcome.FAILED, context.environment(null).secrets().mask(message));
  }

  private void write(Manifest finished) throws IOException {
    if (!hadReceipt
        && build.recorder().record(finished, context.step().manifest())
        && finished.outcome() == Outcome.UP_TO_DATE
        && draft.isPresent()) {
      try {
        receipts.store(draft.get(), transcript.lines());
      } catch (IOException e) {
        // The next build makes the full check.
      }
    }
  }
}
