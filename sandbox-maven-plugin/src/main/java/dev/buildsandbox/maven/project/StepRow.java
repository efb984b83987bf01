package dev.buildsandbox.maven.project;

import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.key.Reason;
import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.manifest.Outcome;
import dev.buildsandbox.core.step.StepId;
import java.util.List;
import java.util.function.IntFunction;

/**
 * What one build knows of a step that has ended.
 *
 * @param step its full name
 * @param cause the leading reason why it ran
 * @param whyNotCached empty if its result was stored, or it did not run
 * @param differences what a recheck found, in one line
 */
public record StepRow(
    String step,
    String outcome,
    long millis,
    long savedMillis,
    String cause,
    String isolation,
    String whyNotCached,
    boolean wasRechecked,
    String differences) {
  static StepRow of(Manifest manifest) {
    Manifest.Rechecked recheck = manifest.recheck();
    return new StepRow(
        manifest.step(),
        Words.label(manifest.outcome()),
        manifest.durationMillis(),
        manifest.savedMillis(),
        Reason.leading(manifest.reasons()).map(Reason::describe).orElse(""),
        manifest.definition() == null ? "" : manifest.definition().isolation(),
        manifest.notCachedBecause(),
        recheck != null,
        recheck == null ? "" : Words.some(recheck.inWords(), 2));
  }

  /** An earlier release in the same build gives fewer cells. */
  static StepRow parse(List<String> cells) {
    IntFunction<String> cell = index -> index < cells.size() ? cells.get(index) : "";
    return new StepRow(
        cell.apply(0),
        cell.apply(1),
        Long.parseLong(cell.apply(2)),
        Long.parseLong(cell.apply(3)),
        cell.apply(4),
        cell.apply(5),
        cell.apply(6),
        !cell.apply(7).isEmpty(),
        cell.apply(8));
  }

  List<String> cells() {
    return List.of(
        step,
        outcome,
        Long.toString(millis),
        Long.toString(savedMillis),
        cause,
        isolation,
        whyNotCached,
        wasRechecked ? "rechecked" : "",
        differences);
  }

  public boolean is(Outcome wanted) {
    return outcome.equals(Words.label(wanted));
  }

  public StepId id() {
    return StepId.parse(step);
  }
}
