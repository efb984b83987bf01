package dev.buildsandbox.core.declared;

import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.cache.Freshness;
import dev.buildsandbox.core.cache.Restoration;
import dev.buildsandbox.core.cache.StoredResult;
import dev.buildsandbox.core.editor.OutputTree;
import dev.buildsandbox.core.env.Base;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.isolation.Machine;
import dev.buildsandbox.core.isolation.image.ImageStore;
import dev.buildsandbox.core.key.FileStates;
import dev.buildsandbox.core.key.Fingerprint;
import dev.buildsandbox.core.key.KeyRule;
import dev.buildsandbox.core.key.KeyRules;
import dev.buildsandbox.core.key.NotCached;
import dev.buildsandbox.core.key.OwnSetting;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.resolve.HostFiles;
import dev.buildsandbox.core.resolve.Placement;
import dev.buildsandbox.core.resolve.Preparation;
import dev.buildsandbox.core.resolve.Resolution;
import dev.buildsandbox.core.resolve.Resolver;
import dev.buildsandbox.core.rules.UsualRules;
import dev.buildsandbox.core.run.KeyedStep;
import dev.buildsandbox.core.run.LocalRun;
import dev.buildsandbox.core.run.OutputPolicy;
import dev.buildsandbox.core.run.Work;
import dev.buildsandbox.core.staging.OutputArea;
import dev.buildsandbox.core.step.Action;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.step.Output;
import dev.buildsandbox.core.step.RunSetup;
import dev.buildsandbox.core.trace.Exit;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The policy for a step with inputs or outputs. It runs on its inputs, usually in a sandbox, and
 * only its outputs are kept.
 */
public final class DeclaredOutputs implements OutputPolicy {
  /** Caches a step even if it lacks inputs or outputs. */
  public static final DeclaredOutputs CACHED = new DeclaredOutputs(Optional.empty());

  private final Optional<NotCached> whyNotCached;

  private DeclaredOutputs(Optional<NotCached> whyNotCached) {
    this.whyNotCached = whyNotCached;
  }

  /** The flag is that of {@code <cache>}, or null. */
  public static DeclaredOutputs of(Action action, @Nullable Boolean cache) {
    if (cache != null) {
      return cache ? CACHED : uncached(NotCached.Configured.SWITCHED_OFF);
    }
    if (action.declarations().outputs().isEmpty()) {
      return uncached(NotCached.Configured.NO_OUTPUTS);
    }
    return action.declarations().inputs().isEmpty() && action.invocation().classpath().isEmpty()
        ? uncached(NotCached.Configured.NO_INPUTS)
        : CACHED;
  }

  private static DeclaredOutputs uncached(NotCached cause) {
    return new DeclaredOutputs(Optional.of(cause));
  }

  @Override
  public Action admit(Action action, Work work, Settings settings) {
    Layout layout = action.layout();
    Path directory = action.invocation().workingDirectory();
    work.requireCaptured("<inputs> or <outputs>");
    if (!directory.startsWith(layout.workspace())) {
      throw new SandboxException(
          "the working directory %s leaves the workspace %s. Choose one inside, or set sandbox.workspace to a directory that holds it."
              .formatted(directory, layout.workspace()));
    }
    for (Path writable : action.confinement().writable()) {
      if (writable.startsWith(layout.workspace())
          && !writable.startsWith(layout.localRepository())) {
        throw new SandboxException(
            "the writable path "
                + writable
                + " is inside the workspace, where the command works on a copy. Declare it under <outputs> instead.");
      }
    }
    return action;
  }

  @Override
  public boolean hasDeclarations() {
    return true;
  }

  @Override
  public Optional<NotCached> whyNotCached(Optional<String> blindSpot) {
    return whyNotCached;
  }

  @Override
  public RunSetup setup(Action action, Settings settings) {
    // Results are shared, so the directory in which Maven was started comes last.
    List<Path> programBases =
        List.of(
            action.layout().module(),
            action.invocation().workingDirectory(),
            Path.of("").toAbsolutePath());
    return new RunSetup(
        Base.SAFE,
        null,
        RunSetup.Temp.SANDBOX,
        /* hasTerminal= */ false,
        /* leavesRunning= */ false,
        programBases);
  }

  @Override
  public Placement.Local place(
      Action action, Settings settings, Machine machine, ImageStore images, Reporter reporter)
      throws IOException {
    return Placement.choose(action, settings, machine, images, reporter);
  }

  @Override
  public Preparation withImpliedInputs(Preparation prepared, Resolver resolver) throws IOException {
    return resolver.withImpliedInputs(prepared);
  }

  @Override
  public void addTo(Fingerprint.Builder key, Action action, Preparation prepared) {
    List<String> outputs = new ArrayList<>();
    List<String> exclusive = new ArrayList<>();
    for (Output output : action.declarations().outputs()) {
      (output.exclusive() ? exclusive : outputs).add(output.text());
    }
    key.list("outputs", outputs).list("exclusiveOutputs", exclusive);
    if (prepared.placement().isInPlace()) {
      key.setting(OwnSetting.WORKSPACE.key, action.layout().workspace().toString());
    }
  }

  @Override
  public List<KeyRule> rules(Action action, Preparation prepared, Settings settings) {
    return UsualRules.withDeclarations();
  }

  @Override
  public FileStates files(Resolution resolved, HostFiles host, KeyRules rules) {
    return new DeclaredFiles(resolved, host, rules);
  }

  @Override
  public Freshness check(KeyedStep step) throws IOException {
    return new FreshnessCheck(
            step.memory(),
            step.keys(),
            step.resolved().inputs().keyed(),
            treeOf(step),
            step.reporter())
        .check();
  }

  @Override
  public Optional<Restoration> planRestoration(
      KeyedStep step, Freshness freshness, StoredResult result) {
    return Optional.of(
        contents -> {
          treeOf(step).publish(result.produced(), contents, step.reporter());
          return true;
        });
  }

  @Override
  public RunRecord.Builder record(KeyedStep step, LocalRun run) throws IOException {
    try (OutputArea area = run.openOutputArea(treeOf(step))) {
      Exit exit = run.perform(Set.of());
      return new DeclaredRecording(step, run.sandbox(), area).from(run.recorder(), exit);
    }
  }

  @Override
  public void deliver(KeyedStep step, RunRecord run) throws IOException {
    if (step.resolved().placement().isInPlace()) {
      step.claims()
          .claim(step.action(), run.produced().outputs(), step.resolved().inputs().staged());
    } else {
      treeOf(step).publish(run.produced(), run.contents(), step.reporter());
    }
  }

  public static OutputTree treeOf(KeyedStep step) {
    Resolution resolved = step.resolved();
    return new OutputTree(
        resolved.action(),
        resolved.inputs().staged(),
        resolved.records(),
        resolved.disk(),
        resolved.inputs().mirrored().index(),
        step.claims());
  }
}
