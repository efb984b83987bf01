package dev.buildsandbox.core.engine;

import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.cache.Result;
import dev.buildsandbox.core.digest.Digest;
import dev.buildsandbox.core.fingerprint.ObservedState;
import dev.buildsandbox.core.fingerprint.Reason;
import dev.buildsandbox.core.isolation.Sandbox;
import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.manifest.ManifestWriter;
import dev.buildsandbox.core.manifest.Outcome;
import dev.buildsandbox.core.message.Locales;
import dev.buildsandbox.core.message.SandboxException;
import dev.buildsandbox.core.message.Words;
import dev.buildsandbox.core.plan.Job;
import dev.buildsandbox.core.plan.Plan;
import dev.buildsandbox.core.run.Attempt;
import dev.buildsandbox.core.run.Background;
import dev.buildsandbox.core.run.Enclosure;
import dev.buildsandbox.core.run.Execution;
import dev.buildsandbox.core.run.Finished;
import dev.buildsandbox.core.secret.Secrets;
import dev.buildsandbox.core.storage.AtomicFiles;
import dev.buildsandbox.core.storage.ProcessLock;
import dev.buildsandbox.core.workspace.InputChangedException;
import dev.buildsandbox.core.workspace.Publisher;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Runs one action: plan it, see whether it is fresh or cached, else execute it, and report. */
public final class Engine {
  private static final int MAX_PLANS = 3;

  private final Job job;
  private final long start = System.nanoTime();
  private List<Reason> reasons = List.of();
  private Manifest.@Nullable Definition definition;
  private Manifest.Effects effects = Manifest.Effects.NONE;
  private long originalMillis;

  private Engine(Job job) {
    this.job = job;
  }

  /** Writes the manifest and returns it. A failure is a manifest too. */
  public static Manifest run(Job job) throws IOException {
    Manifest manifest = new Engine(job).run();
    try {
      ManifestWriter.write(manifest, job.action().manifest());
    } catch (IOException e) {
      // The first failure is the one to tell.
      if (manifest.outcome() != Outcome.FAILED) {
        throw e;
      }
    }
    return manifest;
  }

  private Manifest run() {
    try (ProcessLock lock = job.action().isDeclared() ? job.lock() : null) {
      Outcome outcome = planAndPerform();
      Files.deleteIfExists(LastRun.failureMark(job));
      return manifest(outcome, "");
    } catch (IOException e) {
      return failure(SandboxException.of(e));
    } catch (InvalidPathException e) {
      return failure(Locales.unusable(e.getInput()));
    } catch (SandboxException e) {
      return failure(e);
    }
  }

  private Outcome planAndPerform() throws IOException {
    for (int plans = 1; ; plans++) {
      try (Plan plan = Plan.of(job)) {
        Advice.before(plan);
        Outcome outcome = perform(plan);
        Advice.after(plan, effects);
        return outcome;
      } catch (InputChangedException e) {
        if (plans == MAX_PLANS) {
          throw e;
        }
      }
    }
  }

  private Outcome perform(Plan plan) throws IOException {
    Manifests manifests = new Manifests(plan);
    definition = manifests.definition(Words.label(plan.level()));
    Freshness freshness = Freshness.of(plan);
    reasons = freshness.reasons();
    CachedResults cache = new CachedResults(plan);
    Fit current = freshness.current();
    if (current != null) {
      plan.publisher().confirm(current.result().outputs(), plan.reporter());
      cache.markUsed(current);
      return reuse(manifests, current, Outcome.UP_TO_DATE);
    }

    Fit cached = freshness.mayReuse() ? cache.find() : null;
    if (cached != null && cache.restore(cached)) {
      remember(plan, cached, List.of(), freshness);
      return reuse(manifests, cached, Outcome.FROM_CACHE);
    }
    execute(plan, manifests, freshness);
    return Outcome.EXECUTED;
  }

  private void execute(Plan plan, Manifests manifests, Freshness freshness) throws IOException {
    if (plan.action().command().mode().isBackground()) {
      Attempt attempt = Background.start(plan);
      effects = manifests.of(attempt, plan.stateOf(attempt.observation()));
      return;
    }
    try (Enclosure enclosure =
        plan.action().isDeclared() ? Enclosure.reused(plan) : Enclosure.throwaway(plan)) {
      Execution execution = new Execution(enclosure);
      Attempt attempt = execution.run();
      ObservedState state = plan.stateOf(attempt.observation());
      effects = manifests.of(attempt.failing(""), state);
      Advice.keepIfAsked(enclosure);
      if (!attempt.succeeded()) {
        throw new SandboxException(attempt.error());
      }
      if (plan.action().isDeclared()) {
        publish(plan, execution.sandbox(), attempt, state, freshness);
      }
      effects = manifests.of(attempt, state);
    }
  }

  private void publish(
      Plan plan, Sandbox sandbox, Attempt attempt, ObservedState state, Freshness freshness)
      throws IOException {
    Publisher publisher = plan.publisher();
    publisher.apply(
        publisher.compare(attempt.outputs()), Publisher.from(sandbox.root()), plan.reporter());
    Path log = sandbox.directory().log();
    Finished finished = attempt.finished();
    Fit fit =
        new Fit(
            state.key(plan.fingerprint()),
            state,
            new Result(
                requireNonNull(finished.exitCode()),
                finished.durationMillis(),
                Words.label(plan.level()),
                Result.logEntry(Digest.of(log), Files.size(log)),
                finished.ledger().usage(),
                attempt.outputs(),
                attempt.discarded()));
    boolean cacheable = plan.whyNotCached().isEmpty();
    if (cacheable && attempt.doubts().isEmpty()) {
      new CachedResults(plan).store(fit, sandbox.root(), log);
    } else if (cacheable) {
      plan.reporter()
          .info(
              "the result is not cached: "
                  + Reason.summarize(attempt.doubts())
                  + " during the run.");
    }
    remember(
        plan,
        fit,
        cacheable ? attempt.doubts() : List.of(new Reason(Reason.Kind.SETTINGS_CHANGED, "cache")),
        freshness);
  }

  private void remember(Plan plan, Fit fit, List<Reason> doubts, Freshness freshness) {
    try {
      new LastRun(plan.fingerprint(), fit.state(), fit.result(), doubts)
          .write(plan, freshness.last());
    } catch (IOException e) {
      job.host()
          .warnOnce(
              plan.reporter(),
              "cache write",
              "this run could not be recorded: "
                  + SandboxException.describe(e)
                  + ". The build is not affected.");
    }
    Trimming.startIfDue(job.host(), job.settings());
  }

  private Outcome reuse(Manifests manifests, Fit fit, Outcome outcome) {
    definition = requireNonNull(definition).at(fit.result().isolation());
    effects = manifests.of(fit);
    originalMillis = fit.result().durationMillis();
    return outcome;
  }

  private Manifest failure(SandboxException cause) {
    String message =
        new Secrets(job.environment(null).secrets()).mask(String.valueOf(cause.getMessage()));
    try {
      AtomicFiles.write(LastRun.failureMark(job), out -> {});
    } catch (IOException e) {
      job.console()
          .info("the failure could not be recorded: " + SandboxException.describe(e) + ".");
    }
    return manifest(Outcome.FAILED, message);
  }

  private Manifest manifest(Outcome outcome, String error) {
    long millis = (System.nanoTime() - start) / 1_000_000;
    return new Manifest(
        job.action().id().qualified(),
        outcome,
        reasons,
        millis,
        Math.max(0, originalMillis - millis),
        error,
        definition,
        effects);
  }
}
