package dev.buildsandbox.core.engine;

import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.cache.Freshness;
import dev.buildsandbox.core.cache.StandingResults;
import dev.buildsandbox.core.cache.StoredResult;
import dev.buildsandbox.core.compare.TestOutcomes;
import dev.buildsandbox.core.compare.TestReports;
import dev.buildsandbox.core.env.Secrets;
import dev.buildsandbox.core.files.Difference;
import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.manifest.Outcome;
import dev.buildsandbox.core.process.CommandLog;
import dev.buildsandbox.core.process.Relay;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.run.FileComparison;
import dev.buildsandbox.core.step.Action;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Compares a run with the hit whose place it takes. It is made before the run. */
final class Recheck implements Witness {
  private static final int MAX_LINES = 20;

  /** Tells the differences that the exit code does not. */
  private interface Comparison {
    List<Difference> with(RunRecord run) throws IOException;
  }

  private final Action action;
  private final Secrets secrets;
  private final Reporter reporter;
  private final Outcome insteadOf;
  private final int storedExitCode;
  private final Comparison ofTests;
  private final Comparison ofFiles;
  private final StandingResults standing;
  private final Consumer<Manifest.Rechecked> recorder;

  Recheck(
      Plan plan,
      Freshness freshness,
      Outcome insteadOf,
      StoredResult hit,
      Consumer<Manifest.Rechecked> recorder)
      throws IOException {
    this.recorder = recorder;
    this.action = plan.job().action();
    this.secrets = plan.resolved().secrets();
    this.reporter = plan.reporter();
    this.insteadOf = insteadOf;
    this.storedExitCode = hit.exitCode();
    TestReports reports = plan.job().console().relay().flatMap(Relay::testReports).orElse(null);
    if (reports == null) {
      FileComparison files = plan.delivery().comparisonWith(hit);
      this.ofFiles = run -> run.error().isEmpty() ? files.with(run.produced()) : List.of();
      this.ofTests = run -> List.of();
    } else {
      Path log = plan.cached().cache().blobs().pathOf(hit.log().digest());
      TestOutcomes stored = reports.inStored(CommandLog.outputIn(log, action.layout().workspace()));
      this.ofFiles = run -> List.of();
      this.ofTests = run -> stored.differencesTo(reports.ofThisRun());
    }
    this.standing = plan.standingResults(freshness);
  }

  /**
   * Warns of each difference, and withdraws a wrong verdict. A run that somebody stopped tells
   * nothing.
   */
  @Override
  public void see(RunRecord run) throws IOException {
    boolean hasFailed = run.hasFailedByItself();
    if (run.error().isPresent() && !hasFailed) {
      return;
    }
    List<Difference> differences = new ArrayList<>();
    Integer exitCode = run.exit().exitCode();
    if (exitCode != null && exitCode != storedExitCode) {
      differences.add(new Difference("the exit code", storedExitCode + ", then " + exitCode));
    }
    differences.addAll(ofTests.with(run));
    if (hasFailed && differences.isEmpty()) {
      differences.add(new Difference("the step", "passed, then failed"));
    }
    boolean wasWrong = !differences.isEmpty();
    differences.addAll(ofFiles.with(run));
    conclude(differences, wasWrong);
  }

  @Override
  public void seeCutOff() {
    conclude(
        new ArrayList<>(
            List.of(new Difference("the step", "passed, then was stopped by its plugin"))),
        true);
  }

  private void conclude(List<Difference> differences, boolean wasWrong) {
    differences.replaceAll(
        found -> new Difference(secrets.mask(found.subject()), secrets.mask(found.change())));
    Manifest.Rechecked result = new Manifest.Rechecked(insteadOf, differences, wasWrong);
    if (!differences.isEmpty()) {
      warnOf(result);
    }
    if (wasWrong) {
      standing.withdraw();
    }
    recorder.accept(result);
  }

  private void warnOf(Manifest.Rechecked result) {
    reporter.warn(
        "it would have been %s, but this second run differs from the first:%s\nThe build has the result of this run. The step depends on something that the plugin does not see, such as the clock or chance. To have it run in every build, %s."
            .formatted(
                Words.label(insteadOf),
                Words.indented(result.inWords(), MAX_LINES),
                action.wayOut()));
  }
}
