package dev.buildsandbox.core.run;

import dev.buildsandbox.core.action.Level;
import dev.buildsandbox.core.action.Staging;
import dev.buildsandbox.core.fingerprint.Observation;
import dev.buildsandbox.core.fingerprint.Reason;
import dev.buildsandbox.core.isolation.Sandbox;
import dev.buildsandbox.core.message.Progress;
import dev.buildsandbox.core.message.SandboxException;
import dev.buildsandbox.core.plan.Plan;
import dev.buildsandbox.core.tree.FileStatus;
import dev.buildsandbox.core.workspace.Collector;
import dev.buildsandbox.core.workspace.InPlaceRun;
import dev.buildsandbox.core.workspace.Listing;
import java.io.IOException;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Prepare, run, verify, collect: one execution of a plan. It publishes nothing. */
public final class Execution {
  private final Plan plan;
  private final Enclosure enclosure;
  private final Sandbox sandbox;

  public Execution(Enclosure enclosure) throws IOException {
    this.plan = enclosure.plan();
    this.enclosure = enclosure;
    this.sandbox = enclosure.prepare(Sandbox.Use.ACTION);
  }

  public Sandbox sandbox() {
    return sandbox;
  }

  public Attempt run() throws IOException {
    CommandRun command = new CommandRun(enclosure, sandbox);
    if (plan.level() != Level.NONE || !plan.action().isDeclared()) {
      return run(command, null);
    }
    InPlaceRun inPlace =
        new InPlaceRun(
            plan.action(), plan.inputs().staged(), plan.ownership(), plan.index(), plan.reporter());
    try {
      return run(command, inPlace);
    } finally {
      inPlace.finish();
    }
  }

  private Attempt run(CommandRun command, @Nullable InPlaceRun inPlace) throws IOException {
    Dependencies dependencies = new Dependencies(plan, sandbox, FileStatus.now() + 1_000_000);
    Finished finished = command.run();
    if (!plan.action().isDeclared()) {
      return explained(
          new Attempt(
              finished,
              dependencies.observe(finished.ledger(), Observation.none()),
              List.of(),
              new TreeSet<>(),
              finished.error(),
              List.of()));
    }
    Listing after = inPlace == null ? enclosure.listAfter() : inPlace.listAfter();
    Observation observation =
        dependencies.observe(
            finished.ledger(), inPlace == null ? Observation.none() : inPlace.neighbours(after));
    Attempt attempt =
        new Attempt(
            finished,
            observation,
            List.of(),
            new TreeSet<>(),
            finished.error(),
            dependencies.changedDuringRun(observation));
    try {
      requireSourcesIntact(attempt.doubts());
      if (!attempt.succeeded() && (inPlace == null || plan.secrets().isEmpty())) {
        return explained(attempt);
      }
      if (inPlace == null) {
        enclosure.stage().replaceCopiedLinks(after);
      }
      Collector.Collected collected =
          new Collector(plan.action(), plan.inputs().staged(), sandbox.seenRoot())
              .collect(
                  after,
                  inPlace == null ? enclosure.stage()::isUntouched : inPlace::isUntouched,
                  new Progress(plan.reporter(), "collecting outputs"));
      attempt =
          new Attempt(
              finished,
              observation,
              collected.outputs(),
              masked(collected.discarded()),
              finished.error(),
              attempt.doubts());
      OutputChecks.requireNoSecret(plan, sandbox.root(), collected.outputs());
      if (!attempt.succeeded()) {
        return explained(attempt);
      }
      OutputChecks.requireAll(plan, collected);
      OutputChecks.hintAtSandboxPath(plan, sandbox, collected.outputs());
      return attempt;
    } catch (SandboxException e) {
      return attempt.failing(String.valueOf(e.getMessage()));
    }
  }

  /** Adds what a command that failed probably wanted. */
  private Attempt explained(Attempt attempt) {
    return attempt.succeeded() || attempt.finished().exitCode() == null
        ? attempt
        : attempt.failing(
            attempt.error()
                + new FailureHints(plan, sandbox.seenRoot(), attempt.finished()).text());
  }

  private void requireSourcesIntact(List<Reason> doubts) {
    if (plan.level() != Level.DIRECTORY || plan.placement().staging() != Staging.SYMLINK) {
      return;
    }
    for (Reason doubt : doubts) {
      if (doubt.kind() == Reason.Kind.INPUT_CHANGED
          && plan.inputs().staged().find(doubt.name()) != null) {
        throw new SandboxException(
            "the source "
                + doubt.name()
                + " was changed during the run, and with symlink staging a command's writes go through to it. Check that file, and use <staging>copy</staging>.");
      }
    }
  }

  private SortedSet<String> masked(SortedSet<String> names) {
    SortedSet<String> masked = new TreeSet<>();
    for (String name : names) {
      masked.add(plan.secrets().mask(name));
    }
    return masked;
  }
}
