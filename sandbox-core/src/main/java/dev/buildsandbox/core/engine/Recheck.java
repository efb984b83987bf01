package dev.buildsandbox.core.engine;

import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.compare.Difference;
import dev.buildsandbox.core.declare.Action;
import dev.buildsandbox.core.env.Secrets;
import dev.buildsandbox.core.lookup.Freshness;
import dev.buildsandbox.core.lookup.StandingResults;
import dev.buildsandbox.core.lookup.StoredResult;
import dev.buildsandbox.core.publish.FileComparison;
import dev.buildsandbox.core.record.Manifest;
import dev.buildsandbox.core.record.Outcome;
import dev.buildsandbox.core.run.RunResult;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Compares a run with the hit whose place it takes. It is made before the run. */
final class Recheck {
  private static final int MAX_LINES = 20;

  private final Action action;
  private final Secrets secrets;
  private final Reporter reporter;
  private final Outcome insteadOf;
  private final StoredResult hit;
  private final FileComparison files;
  private final StandingResults standing;

  Recheck(Plan plan, Freshness freshness, Outcome insteadOf, StoredResult hit) throws IOException {
    this.action = plan.job().action();
    this.secrets = plan.resolved().secrets();
    this.reporter = plan.reporter();
    this.insteadOf = insteadOf;
    this.hit = hit;
    this.files = plan.delivery().comparisonWith(hit);
    this.standing = plan.standingResults(freshness);
  }

  /** Warns of each difference, and withdraws a wrong verdict. Empty if somebody stopped the run. */
  Optional<Manifest.Rechecked> compareWith(RunResult run) throws IOException {
    boolean hasFailed = run.hasFailedByItself(action.command());
    if (run instanceof RunResult.Failure && !hasFailed) {
      return Optional.empty();
    }
    List<Difference> differences = new ArrayList<>();
    Integer exitCode = run.exit().exitCode();
    if (exitCode != null && exitCode != hit.exitCode()) {
      differences.add(new Difference("the exit code", hit.exitCode() + ", then " + exitCode));
    } else if (hasFailed) {
      differences.add(new Difference("the step", "passed, then failed"));
    }
    boolean wasWrong = !differences.isEmpty();
    if (run instanceof RunResult.Success success) {
      differences.addAll(files.with(success.produced()));
    }
    differences.replaceAll(
        found -> new Difference(secrets.mask(found.subject()), secrets.mask(found.change())));
    Manifest.Rechecked result = new Manifest.Rechecked(insteadOf, differences, wasWrong);
    if (!differences.isEmpty()) {
      warnOf(result);
    }
    if (wasWrong) {
      standing.withdraw();
    }
    return Optional.of(result);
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
