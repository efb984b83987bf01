package dev.buildsandbox.core.observed;

import dev.buildsandbox.core.env.KnownTool;
import dev.buildsandbox.core.env.PerRunVariables;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.key.Reason;
import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.run.KeyedStep;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Says why a step without declarations ran, where the reason is one that the user can remove. */
final class ObservedAdvice {
  private final KeyedStep keyed;

  ObservedAdvice(KeyedStep keyed) {
    this.keyed = keyed;
  }

  void afterRun(List<Reason> reasons, Manifest.Effects effects) {
    if (effects.tools().keySet().stream().anyMatch(tool -> tool.endsWith("/date"))) {
      keyed
          .reporter()
          .info(
              "it ran date, and later builds get this run's result, whatever the time is then. If it needs the present time, %s."
                  .formatted(keyed.remedies().toAlwaysRun()));
    }
    if (has(reasons, Reason.Kind.OUTPUT_CHANGED)
        && reasons.stream().allMatch(reason -> isAboutOutputs(reason))) {
      keyed
          .reporter()
          .info(
              "no stored result fits, although only its outputs are gone or changed. Its stored runs all started from another state, such as with their earlier outputs in place. This happens once after an edit.");
    }
    boolean readAll = !effects.allReadBy().isEmpty() || !effects.assumedBecause().isEmpty();
    PerRunVariables listed = PerRunVariables.of(keyed.settings());
    Set<String> wanted = new HashSet<>();
    for (Manifest.VariableUse variable : effects.environment()) {
      if (variable.consumed() && !readAll) {
        wanted.add(variable.name());
      }
    }
    List<String> noise =
        reasons.stream()
            .filter(
                reason ->
                    reason.kind() == Reason.Kind.VARIABLE_ADDED
                        || reason.kind() == Reason.Kind.VARIABLE_REMOVED
                        || (readAll && reason.kind() == Reason.Kind.VARIABLE_CHANGED))
            .map(Reason::name)
            .filter(
                name ->
                    name.matches("\\w{2,}")
                        && !wanted.contains(name)
                        && !listed.contain(name)
                        && !KnownTool.decidesHowProgramsRun(name))
            .limit(10)
            .toList();
    // With a changed input it had to run in any case.
    if (!noise.isEmpty() && !has(reasons, Reason.Kind.INPUT_CHANGED)) {
      // The line takes the place of the user's own.
      List<String> entries = new ArrayList<>(keyed.settings().words(Setting.PER_RUN_ADD));
      entries.addAll(noise);
      keyed
          .reporter()
          .info(
              "if %s only tells one run of the build from another, add this to .mvn/sandbox.properties:\n  sandbox.perRun.add=%s"
                  .formatted(String.join(" or ", noise), String.join(", ", entries)));
    }
  }

  private boolean isAboutOutputs(Reason reason) {
    return switch (reason.kind()) {
      case OUTPUT_CHANGED -> true;
      case INPUT_REMOVED, LISTING_CHANGED -> keyed.layout().isInBuildDirectory(reason.name());
      default -> false;
    };
  }

  private static boolean has(List<Reason> reasons, Reason.Kind kind) {
    return reasons.stream().anyMatch(reason -> reason.kind() == kind);
  }
}
