package dev.buildsandbox.core.inspect;

import static java.util.Objects.requireNonNullElse;

import dev.buildsandbox.core.base.AtomicFiles;
import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.ProcessLock;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.base.Workers;
import dev.buildsandbox.core.cache.LastRun;
import dev.buildsandbox.core.cache.RunMemory;
import dev.buildsandbox.core.engine.Plan;
import dev.buildsandbox.core.engine.StepContext;
import dev.buildsandbox.core.env.Base;
import dev.buildsandbox.core.env.EnvironmentSpec;
import dev.buildsandbox.core.env.Role;
import dev.buildsandbox.core.env.Rule;
import dev.buildsandbox.core.env.Source;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.env.Variable;
import dev.buildsandbox.core.files.Difference;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.files.OutputDifferences;
import dev.buildsandbox.core.files.RelativePaths;
import dev.buildsandbox.core.key.FileDependency;
import dev.buildsandbox.core.key.FileState;
import dev.buildsandbox.core.observed.ObservedOutputs;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.run.RunContext;
import dev.buildsandbox.core.run.Work;
import dev.buildsandbox.core.step.Declarations;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.step.Step;
import dev.buildsandbox.core.trace.Evidence;
import dev.buildsandbox.core.trace.VariableUsage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** Runs a step twice, with all that should not matter changed, and compares the outputs. */
final class Audit {
  /** A zip archive keeps times in steps of two seconds. */
  private static final long CLOCK_STEP_MILLIS = 2000;

  private static final int MAX_LINES = 200;

  private Audit() {}

  static void run(StepContext original) throws IOException {
    StepContext declared =
        original.policy() instanceof ObservedOutputs ? onCopy(original) : original;
    Step step = declared.step();
    Set<String> perRun = unkeyedOfOneRun(original);
    if (step.declarations().outputs().isEmpty()) {
      original
          .console()
          .warn(
              "it declares no outputs, so there is nothing to compare. sandbox:learn can find them.");
      return;
    }
    StepContext context = declared.with(step.with(step.confinement().onCopy(false)));
    Path saved = AtomicFiles.temporaryIn(context.home().sandboxes());
    try (ProcessLock lock = context.lock()) {
      List<Rule> rules = new ArrayList<>(step.environment().rules());
      SortedSet<String> changed = new TreeSet<>();
      RunRecord first;
      try (Plan plan = Plan.local(context)) {
        first = attempt(context.work(), plan, "first", saved);
        for (Variable variable : plan.resolved().environment().variables().values()) {
          if (perRun.contains(variable.name())
              || shouldNotMatter(variable, first.exit().ledger().usage())) {
            rules.add(
                new Rule.Assign(
                    new Variable(
                        variable.name(),
                        new Value(
                            variable.value().octets()
                                + (variable.name().equals("PATH") ? ":/audit" : "1")),
                        Source.SET,
                        variable.role(),
                        "audit")));
            changed.add(variable.name());
          }
        }
      }
      Workers.pause(CLOCK_STEP_MILLIS);
      try (Plan plan =
          Plan.local(
              context.with(
                  context.step().with(new EnvironmentSpec(step.environment().base(), rules))))) {
        RunRecord second = attempt(context.work(), plan, "second", saved);
        List<String> differences =
            OutputDifferences.between(
                    first.produced().outputs(),
                    second.produced().outputs(),
                    OutputDifferences.quoting(saved.resolve("first"), saved.resolve("second")))
                .stream()
                .map(Difference::describe)
                .toList();
        String how =
            changed.isEmpty() ? "no variable changed" : Words.some(changed, 8) + " changed";
        if (!differences.isEmpty()) {
          throw new SandboxException(
              "two runs, the second with %s, gave different outputs:%s\nKeep times, random values and pass-through variables out of them, or set <cache>false</cache>.%s"
                  .formatted(
                      how,
                      Words.indented(differences, MAX_LINES),
                      perRun.isEmpty()
                          ? ""
                          : " To make a per-run variable count, list it in sandbox.perRun.remove."));
        }
        plan.reporter()
            .info(
                "reproducible: two runs, the second with "
                    + how
                    + ", gave the same "
                    + Words.count(first.produced().outputs().size(), "output"));
      }
    } finally {
      Directories.delete(saved);
    }
  }

  /**
   * Makes the step run on a copy of the workspace without its earlier results, with which it might
   * have nothing to do. All that it writes is compared.
   */
  private static StepContext onCopy(StepContext context) {
    Set<Path> leftOut =
        new RunMemory(context.memory())
            .lastRun()
            .map(last -> resultsOf(last, context.layout()))
            .orElse(Set.of());
    StepContext copy =
        WorkspaceCopy.of(
            context,
            requireNonNullElse(context.step().environment().base(), Base.INHERIT),
            leftOut);
    List<String> outputs = new ArrayList<>(List.of(""));
    Declarations declarations = copy.step().declarations();
    outputs.addAll(declarations.outputPaths());
    return copy.with(copy.step().with(declarations.withOutputs(outputs)));
  }

  private static Set<Path> resultsOf(LastRun last, Layout layout) {
    Set<Path> results = new HashSet<>();
    Set<String> sealed = last.result().conditions().sealed();
    for (String name : last.products()) {
      Path path = layout.workspace().resolve(name);
      boolean isSource =
          last.state().states().get(FileDependency.PathState.inWorkspace(name))
                  instanceof FileState found
              && found.type() == FileState.Type.FILE
              && !layout.isInBuildDirectory(name);
      if ((sealed.contains(name) || (!Files.isDirectory(path) && !isSource))
          && !RelativePaths.isBelowAny(name, sealed)) {
        results.add(path);
      }
    }
    return results;
  }

  /** The per-run variables for which the step's last run gave no evidence. */
  private static Set<String> unkeyedOfOneRun(StepContext context) {
    Set<String> keyed =
        new RunMemory(context.memory())
            .lastRun()
            .map(last -> last.result().exemptions().keyedBecause().keySet())
            .orElse(Set.of());
    return context.environment(null).variables().values().stream()
        .filter(variable -> variable.role().isKeyedOnEvidence() && !keyed.contains(variable.name()))
        .map(Variable::name)
        .collect(Collectors.toSet());
  }

  /** Proxies, which a base passes through, are left alone because a wrong one breaks a download. */
  private static boolean shouldNotMatter(Variable variable, VariableUsage usage) {
    return variable.role() != Role.SECRET
        && !variable.value().isPrivateDirectory()
        && (usage.evidenceFor(variable.name()) == Evidence.UNREAD
            || (variable.role() == Role.PASS_THROUGH
                && !variable.name().toUpperCase(Locale.ROOT).endsWith("_PROXY")));
  }

  /** Both runs use one directory, so that its path is no difference. */
  private static RunRecord attempt(Work work, Plan plan, String which, Path saved)
      throws IOException {
    try (RunContext run = plan.openRun(false)) {
      RunRecord success = work.run(run);
      if (success.error().isPresent()) {
        throw new SandboxException("the " + which + " run failed: " + success.error().get());
      }
      for (Entry output : success.produced().outputs()) {
        Path copy = saved.resolve(which).resolve(output.path());
        Directories.create(Directories.parentOf(copy));
        if (output.isFile()) {
          success.contents().copy(output, copy);
        }
      }
      return success;
    }
  }
}
