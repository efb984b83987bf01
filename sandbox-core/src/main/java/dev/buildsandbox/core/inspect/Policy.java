package dev.buildsandbox.core.inspect;

import dev.buildsandbox.core.base.Spelling;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.manifest.Outcome;
import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.trace.Evidence;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** What a build demands of its steps. */
public record Policy(
    List<Pattern> forbiddenVariables,
    Level minimumIsolation,
    boolean requireDeclared,
    boolean failOnMissed,
    boolean requireObservedFiles,
    boolean failOnRecheckDifference) {
  /** Lists what the step does against this policy. Each line names the fault and the fix. */
  public List<String> violations(Manifest manifest) {
    Manifest.Definition definition = manifest.definition();
    List<String> violations = new ArrayList<>();
    if (manifest.outcome() == Outcome.FAILED) {
      violations.add("its last run failed, so what it consumes is not known. Build it again.");
    }
    if (manifest.isUnfinished()) {
      violations.add("its build was stopped before its manifest was finished. Build it again.");
    }
    Manifest.Rechecked recheck = manifest.recheck();
    if (failOnRecheckDifference && recheck != null && !recheck.differences().isEmpty()) {
      violations.add(
          "sandbox.recheck found that a run differs from its cached result (%s). Make the step reproducible, or keep it out of the cache."
              .formatted(Words.some(recheck.inWords(), 3)));
    }
    if (definition == null) {
      return violations;
    }
    for (Manifest.VariableUse variable : manifest.effects().environment()) {
      if (variable.consumed()
          && forbiddenVariables.stream()
              .anyMatch(forbidden -> forbidden.matcher(variable.name()).matches())) {
        violations.add(
            (variable.evidence() == Evidence.ASSUMED
                    ? "the forbidden variable "
                        + variable.name()
                        + " could not be observed, so it is assumed and counts as consumed"
                    : "it consumed the forbidden variable " + variable.name())
                + ". Hide it with "
                + Words.element("deny", variable.name())
                + ".");
      }
    }
    if (levelOf(definition).isWeakerThan(minimumIsolation)) {
      violations.add(
          "it ran at the level %s, below the minimum of %s. %s"
              .formatted(
                  definition.isolation(),
                  Words.label(minimumIsolation),
                  definition.declared()
                      ? "Check its <isolation> and sandbox:doctor, and run it again with -Dsandbox.force."
                      : "Declare its <inputs> and <outputs>."));
    }
    if (requireDeclared && !definition.declared()) {
      violations.add(
          "it has no <inputs> or <outputs>. Declare them; sandbox:learn can tell you what they are.");
    }
    Optional<String> gap = manifest.effects().coverage().gap();
    if (requireObservedFiles && gap.isPresent() && manifest.outcome() != Outcome.FAILED) {
      violations.add(
          "not all files that it used were observed: %s. Remove that cause (see sandbox:doctor), and run it again with -Dsandbox.force."
              .formatted(gap.get()));
    }
    for (String name : failOnMissed ? manifest.effects().missed() : Set.<String>of()) {
      violations.add(
          "it asked for %s, which is set but hidden from it. Add %s, or unset it for the build."
              .formatted(name, Words.element("allow", name)));
    }
    return violations;
  }

  /** A worker has only the inputs, and is far from the workspace and this machine's credentials. */
  private static Level levelOf(Manifest.Definition definition) {
    return definition.isolation().equals("remote")
        ? Level.NAMESPACE
        : Spelling.parse(Level.class, "isolation in a manifest", definition.isolation());
  }
}
