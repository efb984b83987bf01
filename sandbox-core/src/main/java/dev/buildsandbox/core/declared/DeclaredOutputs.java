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
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.step.Output;
import dev.buildsandbox.core.step.RunSetup;
import dev.buildsandbox.core.step.Step;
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
  public static DeclaredOutputs of(Step step, @Nullable Boolean cache) {
    if (cache != null) {
      return cache ? CACHED : uncached(NotCached.Configured.SWITCHED_OFF);
    }
    if (step.declarations().outputs().isEmpty()) {
      return uncached(NotCached.Configured.NO_OUTPUTS);
    }
    return step.declarations().inputs().isEmpty() && step.invocation().classpath().isEmpty()
        ? uncached(NotCached.Configured.NO_INPUTS)
        : CACHED;
  }

  public static DeclaredOutputs uncached(NotCached cause) {
    return new DeclaredOutputs(Optional.of(cause));
  }

  @Override
  public Step admit(Step step, Work work, Settings settings) {
    Layout layout = step.layout();
    Path directory = step.invocation().workingDirectory();
    work.requireCaptured("<inputs> or <outputs>");
    if (!directory.startsWith(layout.workspace())) {
      throw new SandboxException(
          "the working directory %s leaves the workspace %s. Choose one inside, or set sandbox.workspace to a directory that holds it."
              .formatted(directory, layout.workspace()));
    }
    for (Path writable : step.confinement().writable()) {
      if (writable.startsWith(layout.workspace())
          && !writable.startsWith(layout.localRepository())) {
        throw new SandboxException(
            "the writable path "
                + writable
                + " is inside the workspace, where the command works on a copy. Declare it under <outputs> instead.");
      }
    }
    return step;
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
  public RunSetup setup(Step step, Settings settings) {
    // Results are shared, so the directory in which Maven was started comes last.
    List<Path> programBases =
        List.of(
            step.layout().module(),
            step.invocation().workingDirectory(),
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
      Step step, Settings settings, Machine machine, ImageStore images, Reporter reporter)
      throws IOException {
    return Placement.choose(step, settings, machine, images, reporter);
  }

  @Override
  public Preparation withImpliedInputs(Preparation prepared, Resolver resolver) throws IOException {
    return resolver.withImpliedInputs(prepared);
  }

  @Override
  public void addTo(Fingerprint.Builder key, Step step, Preparation prepared) {
    List<String> outputs = new ArrayList<>();
    List<String> exclusive = new ArrayList<>();
    for (Output output : step.declarations().outputs()) {
      (output.exclusive() ? exclusive : outputs).add(output.text());
    }
    key.list("outputs", outputs).list("exclusiveOutputs", exclusive);
    if (prepared.placement().isInPlace()) {
      key.setting(OwnSetting.WORKSPACE.key, step.layout().workspace().toString());
    }
  }

  @Override
  public List<KeyRule> rules(Step step, Preparation prepared, Settings settings) {
    return UsualRules.withDeclarations();
  }

  @Override
  public FileStates files(Resolution resolved, HostFiles host, KeyRules rules) {
    return new DeclaredFiles(resolved, host, rules);
  }

  @Override
  public Freshness check(KeyedStep keyed) throws IOException {
    return new FreshnessCheck(
            keyed.memory(),
            keyed.keys(),
            keyed.resolved().inputs().keyed(),
            treeOf(keyed),
            keyed.reporter())
        .check();
  }

  @Override
  public Optional<Restoration> planRestoration(
      KeyedStep keyed, Freshness freshness, StoredResult result) {
    return Optional.of(
        contents -> {
          treeOf(keyed).publish(result.produced(), contents, keyed.reporter());
          return true;
        });
  }

  @Override
  public RunRecord.Builder record(KeyedStep keyed, LocalRun run) throws IOException {
    try (OutputArea area = run.openOutputArea(treeOf(keyed))) {
      DeclaredRecording recording = new DeclaredRecording(keyed, run.sandbox(), area);
      Exit exit = run.perform(Set.of(), recording);
      return recording.from(run.recorder(), exit);
    }
  }

  @Override
  public void deliver(KeyedStep keyed, RunRecord run) throws IOException {
    if (keyed.resolved().placement().isInPlace()) {
      keyed
          .claims()
          .claim(keyed.step(), run.produced().outputs(), keyed.resolved().inputs().staged());
    } else {
      treeOf(keyed).publish(run.produced(), run.contents(), keyed.reporter());
    }
  }

  public static OutputTree treeOf(KeyedStep keyed) {
    Resolution resolved = keyed.resolved();
    return new OutputTree(
        resolved.step(),
        resolved.inputs().staged(),
        resolved.records(),
        resolved.disk(),
        resolved.inputs().mirrored().index(),
        keyed.claims());
  }
}
