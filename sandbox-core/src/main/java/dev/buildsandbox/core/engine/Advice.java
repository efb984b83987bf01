package dev.buildsandbox.core.engine;

import dev.buildsandbox.core.base.Platform;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.env.KnownTool;
import dev.buildsandbox.core.env.PerRunVariables;
import dev.buildsandbox.core.env.Role;
import dev.buildsandbox.core.env.Secrets;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.env.Variable;
import dev.buildsandbox.core.hints.HiddenVariables;
import dev.buildsandbox.core.hints.Hint;
import dev.buildsandbox.core.key.Reason;
import dev.buildsandbox.core.manifest.ActionDescription;
import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.manifest.Outcome;
import dev.buildsandbox.core.resolve.Placement;
import dev.buildsandbox.core.step.Action;
import dev.buildsandbox.core.trace.TraceCoverage;
import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;

/** What is worth telling the user besides an action's outcome. */
final class Advice {
  private Advice() {}

  static void before(Plan plan) {
    ActionContext job = plan.job();
    // A wrong value should fail now, and not on the day that it is first needed.
    job.settings().quantity(Setting.CACHE_MAX_SIZE);
    job.settings().flag(Setting.KEEP);
    ActionDescription.shownNames(job.settings());
    Optional<String> problem = job.build().home().problem();
    if (problem.isPresent()) {
      job.console()
          .warnOnce(
              "sandbox.home cannot be used ("
                  + problem.get()
                  + "), so actions run without the cache. Set it to a writable directory.");
    }
    for (String name :
        isConfigurable(plan) ? plan.resolved().secrets().tooShortToSearch() : Set.<String>of()) {
      job.console()
          .warnOnce(
              "the secret %s has fewer than %s bytes, too short to search outputs for. It is still masked in the log."
                  .formatted(name, Secrets.MIN_SEARCH_LENGTH));
    }
  }

  static void after(Plan plan, Outcome outcome, List<Reason> reasons, Manifest.Effects effects)
      throws IOException {

    if (isConfigurable(plan)) {
      adviseOnCredentials(plan, effects);
      adviseOnHiddenVariables(plan, effects);
    }
    TraceCoverage coverage = effects.coverage();
    if (!coverage.undeclared().isEmpty()) {
      adviseOnLookups(plan, coverage.undeclared());
    }
    Action action = plan.job().action();
    if (!Platform.HERE.isLinux()) {
      tellLimitsOnce(plan);
    } else if (coverage.gap().isPresent()
        && action.mode().whyNotCached(coverage.gap()).isEmpty()
        && plan.resolved().placement() instanceof Placement.Local
        && plan.job().settings().whyFilesUnobserved().isEmpty()) {
      String message =
          "not all files that the command uses can be observed: %s. A change to a file outside the workspace may be missed unless it is under <tools>."
              .formatted(coverage.gap().get());
      if (!plan.resolved().watchesFiles()) {
        plan.reporter().warnOnce(message + " Set sandbox.observe.files=false to accept that.");
      } else if (outcome == Outcome.EXECUTED) {
        plan.reporter().warn(message);
      } else {
        plan.reporter().info(message);
      }
    }
    if (outcome == Outcome.EXECUTED && action.mode().isPortableInPlace()) {
      afterObservedRun(plan, reasons, effects);
    }
  }

  /** Whether the action has parameters that could follow the advice. */
  private static boolean isConfigurable(Plan plan) {
    return plan.job().console().relay().isEmpty();
  }

  private static void afterObservedRun(Plan plan, List<Reason> reasons, Manifest.Effects effects) {
    if (effects.tools().keySet().stream().anyMatch(tool -> tool.endsWith("/date"))) {
      plan.reporter()
          .info(
              "it ran date, and later builds get this run's result, whatever the time is then. If it needs the present time, %s."
                  .formatted(plan.job().action().wayOut()));
    }
    if (has(reasons, Reason.Kind.OUTPUT_CHANGED)
        && reasons.stream().allMatch(reason -> isAboutOutputs(plan, reason))) {
      plan.reporter()
          .info(
              "no stored result fits, although only its outputs are gone or changed. Its stored runs all started from another state, such as with their earlier outputs in place. This happens once after an edit.");
    }
    boolean readAll = !effects.allReadBy().isEmpty() || !effects.assumedBecause().isEmpty();
    PerRunVariables listed = PerRunVariables.of(plan.job().settings());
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
                        && !name.matches("PATH|CI")
                        && !wanted.contains(name)
                        && !listed.contain(name)
                        && KnownTool.ALL.stream().noneMatch(tool -> tool.caresFor(name)))
            .limit(10)
            .toList();
    // With a changed input it had to run in any case.
    if (!noise.isEmpty() && !has(reasons, Reason.Kind.INPUT_CHANGED)) {
      plan.reporter()
          .info(
              "if %s only tells one run of the build from another, add this to .mvn/sandbox.properties:\n  sandbox.perRun.add=%s"
                  .formatted(String.join(" or ", noise), String.join(", ", noise)));
    }
  }

  private static boolean isAboutOutputs(Plan plan, Reason reason) {
    return switch (reason.kind()) {
      case OUTPUT_CHANGED -> true;
      case INPUT_REMOVED, LISTING_CHANGED -> plan.job().layout().isInBuildDirectory(reason.name());
      default -> false;
    };
  }

  private static boolean has(List<Reason> reasons, Reason.Kind kind) {
    return reasons.stream().anyMatch(reason -> reason.kind() == kind);
  }

  private static void adviseOnHiddenVariables(Plan plan, Manifest.Effects effects)
      throws IOException {
    HiddenVariables hidden =
        new HiddenVariables(plan.resolved(), plan.job().settings(), effects.files());
    SortedSet<String> known = hidden.ofTools();
    known.addAll(hidden.ofLibraries());
    SortedSet<String> wanted = new TreeSet<>(effects.missed());
    wanted.retainAll(hidden.all());
    wanted.addAll(known);
    wanted.addAll(hidden.referredTo(effects.coverage().wants()));
    wanted.removeIf(plan.job().action().environment()::hidesOnPurpose);
    if (wanted.isEmpty()) {
      return;
    }
    String message =
        "it would use %s\nIf that is meant, add %s."
            .formatted(Hint.ofHidden(wanted, 10), Words.element("deny", wanted.first()));
    if (Collections.disjoint(known, wanted)) {
      plan.reporter().info(message);
    } else {
      plan.reporter().warn(message);
    }
  }

  /**
   * Nobody can cure these here, so they are told once for the machine, and then left to the
   * manifest.
   */
  private static void tellLimitsOnce(Plan plan) {
    File told = plan.job().build().home().root().resolve("limits-told").toFile();
    try {
      if (!plan.job().action().mode().isInteractive() && told.createNewFile()) {
        plan.job()
            .console()
            .notice(
                "only Linux lets commands be observed and confined. Here the sandbox is only a directory. A step runs again when any variable that it can see changes, or any program on the PATH. A change to a library, package or header is noticed only if you list it under <tools>. This is said once; sandbox:doctor says it again.",
                false);
      }
    } catch (IOException e) {
      /* An unusable home has a warning of its own. */
    }
  }

  private static void adviseOnLookups(Plan plan, SortedSet<String> undeclared) {
    List<String> typed = undeclared.stream().map(plan.job().layout()::typed).toList();
    plan.reporter()
        .warn(
            "it %s\nIf that is meant, add %s to <excludes>."
                .formatted(Hint.ofInputs(typed, 10), Words.element("exclude", typed.get(0))));
  }

  private static void adviseOnCredentials(Plan plan, Manifest.Effects effects) {
    List<String> names = new ArrayList<>();
    for (Manifest.VariableUse variable : effects.environment()) {
      if (variable.consumed()
          && variable.role() != Role.SECRET
          && Variable.looksLikeCredential(variable.name())) {
        names.add(variable.name());
      }
    }
    if (!names.isEmpty()) {
      plan.reporter()
          .warn(
              "it "
                  + (effects.assumedBecause().isEmpty() ? "consumed " : "may have consumed ")
                  + Words.some(names, 5)
                  + (names.size() == 1
                      ? ", which looks like a credential"
                      : ", which look like credentials")
                  + ". Add "
                  + Words.element("secret", names.get(0))
                  + " to <environment>, or hide it with <deny>.");
    }
  }
}
