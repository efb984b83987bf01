package dev.buildsandbox.core.engine;

import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.cache.StandingResults;
import dev.buildsandbox.core.cache.StoredResult;
import dev.buildsandbox.core.env.Secrets;
import dev.buildsandbox.core.files.Difference;
import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.manifest.Outcome;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.run.KeyedStep;
import dev.buildsandbox.core.run.Remedies;
import dev.buildsandbox.core.run.RunComparison;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** Compares a run with the hit whose place it takes. It is made before the run. */
final class Recheck implements RunListener {
  private static final int MAX_LINES = 20;
  private static final RunComparison NOTHING = run -> List.of();

  private final Remedies remedies;
  private final Secrets secrets;
  private final Reporter reporter;
  private final Outcome insteadOf;
  private final int storedExitCode;
  private final RunComparison ofVerdicts;
  private final RunComparison ofFiles;
  private final Optional<StampedFiles> stamped;
  private final StandingResults standing;
  private final Consumer<Manifest.Rechecked> recorder;

  Recheck(
      StepContext context,
      KeyedStep keyed,
      StandingResults standing,
      Outcome insteadOf,
      StoredResult hit,
      Consumer<Manifest.Rechecked> recorder)
      throws IOException {
    this.recorder = recorder;
    this.remedies = keyed.remedies();
    this.secrets = keyed.secrets();
    this.reporter = keyed.reporter();
    this.insteadOf = insteadOf;
    this.storedExitCode = hit.exitCode();
    this.standing = standing;
    this.stamped =
        context.work().stampsItsFiles()
            ? Optional.of(new StampedFiles(hit, context.build().cache().blobs()))
            : Optional.empty();
    Path log = context.build().cache().blobs().pathOf(hit.log().digest());
    Optional<RunComparison> verdicts = context.work().verdictsComparedWith(log, keyed.layout());
    this.ofVerdicts = verdicts.orElse(NOTHING);
    this.ofFiles = verdicts.isPresent() ? NOTHING : context.policy().filesComparedWith(keyed, hit);
  }

  /**
   * Warns of each difference, and withdraws a wrong verdict. A run that somebody stopped tells
   * nothing.
   */
  @Override
  public void onEnd(RunRecord run) throws IOException {
    boolean hasFailed = run.hasFailedByItself();
    if (run.error().isPresent() && !hasFailed) {
      return;
    }
    List<Difference> differences = new ArrayList<>();
    Integer exitCode = run.exit().exitCode();
    if (exitCode != null && exitCode != storedExitCode) {
      differences.add(new Difference("the exit code", storedExitCode + ", then " + exitCode));
    }
    differences.addAll(ofVerdicts.with(run));
    if (hasFailed && differences.isEmpty()) {
      differences.add(new Difference("the step", "passed, then failed"));
    }
    boolean wasWrong = !differences.isEmpty();
    if (!hasFailed) {
      differences.addAll(withoutStamps(ofFiles.with(run), run));
    }
    conclude(differences, wasWrong);
  }

  private List<Difference> withoutStamps(List<Difference> all, RunRecord run) throws IOException {
    List<Difference> others = new ArrayList<>();
    List<String> files = new ArrayList<>();
    for (Difference difference : all) {
      if (stamped.isPresent() && stamped.get().differsOnlyInStamps(difference.subject(), run)) {
        files.add(difference.subject());
      } else {
        others.add(difference);
      }
    }
    if (!files.isEmpty()) {
      reporter.info(
          "only a date or an id that the tool writes differs in " + Words.some(files, 3) + ".");
    }
    return others;
  }

  @Override
  public void onCutOff() {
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
                remedies.toAlwaysRun()));
  }
}
