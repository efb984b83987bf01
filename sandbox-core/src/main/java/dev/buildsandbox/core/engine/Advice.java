package dev.buildsandbox.core.engine;

import dev.buildsandbox.core.base.Platform;
import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.env.Credentials;
import dev.buildsandbox.core.env.Role;
import dev.buildsandbox.core.env.Secrets;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.hints.HiddenVariables;
import dev.buildsandbox.core.hints.Hint;
import dev.buildsandbox.core.key.Reason;
import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.manifest.Outcome;
import dev.buildsandbox.core.manifest.StepDescription;
import dev.buildsandbox.core.resolve.Placement;
import dev.buildsandbox.core.resolve.Resolution;
import dev.buildsandbox.core.run.KeyedStep;
import dev.buildsandbox.core.trace.TraceCoverage;
import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.SortedSet;
import java.util.TreeSet;

/** What is worth telling the user besides a step's outcome. */
final class Advice {
  private final StepContext context;
  private final KeyedStep keyed;
  private final Resolution resolved;
  private final Reporter reporter;

  Advice(StepContext context, KeyedStep keyed) {
    this.context = context;
    this.keyed = keyed;
    this.resolved = keyed.resolved();
    this.reporter = keyed.reporter();
  }

  void before() {

    // A wrong value should fail now, and not on the day that it is first needed.
    context.settings().quantity(Setting.CACHE_MAX_SIZE);
    context.settings().flag(Setting.KEEP);
    context.settings().flag(Setting.STORE_IN_BACKGROUND);
    StepDescription.shownNames(context.settings());
    Optional<String> problem = context.home().problem();
    if (problem.isPresent()) {
      context
          .console()
          .warnOnce(
              "sandbox.home cannot be used ("
                  + problem.get()
                  + "), so steps run without the cache. Set it to a writable directory.");
    }
    if (keyed.remedies().hasParameters()) {
      warnOfShortSecrets();
    }
  }

  private void warnOfShortSecrets() {
    for (String name : keyed.secrets().tooShortToSearch()) {
      context
          .console()
          .warnOnce(
              "the secret %s has fewer than %s bytes, too short to search outputs for. It is still masked in the log."
                  .formatted(name, Secrets.MIN_SEARCH_LENGTH));
    }
  }

  /** The offer is the work's own advice on its miss, which takes the place of the policy's. */
  void after(
      Outcome outcome, Optional<String> offer, List<Reason> reasons, Manifest.Effects effects)
      throws IOException {

    if (keyed.remedies().hasParameters()) {
      adviseOnCredentials(effects);
      adviseOnHiddenVariables(effects);
    }
    TraceCoverage coverage = effects.coverage();
    if (!coverage.undeclared().isEmpty()) {
      adviseOnLookups(coverage.undeclared());
    }

    if (!Platform.HERE.isLinux()) {
      tellLimitsOnce();
    } else if (coverage.gap().isPresent()
        && context.policy().whyNotCached(coverage.gap()).isEmpty()
        && resolved.placement() instanceof Placement.Local
        && context.settings().whyFilesUnobserved().isEmpty()) {
      String message =
          "not all files that the command uses can be observed: %s. A change to a file outside the workspace may be missed unless it is under <tools>."
              .formatted(coverage.gap().get());
      if (!resolved.watchesFiles()) {
        reporter.warnOnce(message + " Set sandbox.observe.files=false to accept that.");
      } else if (outcome == Outcome.EXECUTED) {
        reporter.warn(message);
      } else {
        reporter.info(message);
      }
    }
    if (outcome == Outcome.EXECUTED && offer.isPresent()) {
      reporter.info(offer.get());
    } else if (outcome == Outcome.EXECUTED) {
      context.policy().adviseAfterRun(keyed, reasons, effects);
    }
  }

  private void adviseOnHiddenVariables(Manifest.Effects effects) throws IOException {
    HiddenVariables hidden = new HiddenVariables(resolved, context.settings(), effects.files());
    SortedSet<String> known = hidden.ofTools();
    known.addAll(hidden.ofLibraries());
    SortedSet<String> wanted = new TreeSet<>(effects.missed());
    wanted.retainAll(hidden.all());
    wanted.addAll(known);
    wanted.addAll(hidden.referredTo(effects.coverage().missedLookups()));
    wanted.removeIf(context.step().environment()::hidesOnPurpose);
    if (wanted.isEmpty()) {
      return;
    }
    String message =
        "it would use %s\nIf that is meant, add %s."
            .formatted(Hint.ofHidden(wanted, 10), Words.element("deny", wanted.first()));
    if (Collections.disjoint(known, wanted)) {
      reporter.info(message);
    } else {
      reporter.warn(message);
    }
  }

  /**
   * Nobody can cure these here, so they are told once for the machine, and then left to the
   * manifest.
   */
  private void tellLimitsOnce() {
    File told = context.home().root().resolve("limits-told").toFile();
    try {
      if (context.policy().remembersRuns() && told.createNewFile()) {
        context
            .console()
            .notice(
                "only Linux lets commands be observed and confined. Here the sandbox is only a directory. A step runs again when any variable that it can see changes, or any program on the PATH. A change to a library, package or header is noticed only if you list it under <tools>. This is said once; sandbox:doctor says it again.",
                false);
      }
    } catch (IOException e) {
      /* An unusable home has a warning of its own. */
    }
  }

  private void adviseOnLookups(SortedSet<String> undeclared) {
    List<String> typed = undeclared.stream().map(context.layout()::typed).toList();
    reporter.warn(
        "it %s\nIf that is meant, add %s to <excludes>."
            .formatted(Hint.ofInputs(typed, 10), Words.element("exclude", typed.get(0))));
  }

  private void adviseOnCredentials(Manifest.Effects effects) {
    List<String> names = new ArrayList<>();
    for (Manifest.VariableUse variable : effects.environment()) {
      if (variable.consumed()
          && variable.role() != Role.SECRET
          && Credentials.isLikelyVariable(variable.name())) {
        names.add(variable.name());
      }
    }
    if (!names.isEmpty()) {
      reporter.warn(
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
