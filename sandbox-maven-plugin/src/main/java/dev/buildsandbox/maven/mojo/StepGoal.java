package dev.buildsandbox.maven.mojo;

import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.engine.EndedStep;
import dev.buildsandbox.core.engine.Engine;
import dev.buildsandbox.core.engine.StepContext;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.inspect.Inspection;
import dev.buildsandbox.core.isolation.LevelChoice;
import dev.buildsandbox.core.key.NotCached;
import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.manifest.Outcome;
import dev.buildsandbox.core.manifest.Recorder;
import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.step.Option;
import dev.buildsandbox.core.step.Step;
import dev.buildsandbox.core.step.StepId;
import dev.buildsandbox.maven.config.TypedRoots;
import dev.buildsandbox.maven.console.Colours;
import dev.buildsandbox.maven.console.MavenConsole;
import dev.buildsandbox.maven.project.BuildModule;
import dev.buildsandbox.maven.project.BuildReport;
import dev.buildsandbox.maven.project.BuildState;
import dev.buildsandbox.maven.project.Prediction;
import dev.buildsandbox.maven.project.SessionEnd;
import java.io.IOException;
import java.nio.file.InvalidPathException;
import java.util.Set;

/** Runs or inspects a Mojo's step, and tells Maven and the user what came of it. */
final class StepGoal {

  private final StepMojo mojo;

  StepGoal(StepMojo mojo) {
    this.mojo = mojo;
  }

  void run() throws IOException {
    Inspection inspection = mojo.inspection();
    if (inspection == Inspection.PREDICT) {
      BuildModule module = mojo.module();
      mojo.project.setContextValue(
          OwnMojo.ANSWER,
          mojo.isSkipped(module)
              ? Prediction.SKIPPED
              : context(module).whyNotCached().map(NotCached::withFix).orElse(""));
      return;
    }
    if (inspection != null) {
      BuildModule module = mojo.module();
      // Naming a step is taken as asking for it.
      boolean passedOver =
          inspection == Inspection.EXPLAIN
              || (inspection.runsTheCommand() && module.settings().text(Setting.ACTION).isEmpty());
      if (passedOver && mojo.isSkipped(module)) {
        mojo.console().info("is skipped, and would not run");
      } else {
        inspection.apply(context(module));
      }
      return;
    }
    EndedStep ended = perform();
    ended.whenFinished(new BuildState(mojo.session)::record);
    Manifest manifest = ended.manifest();
    mojo.console().info(Colours.summaryOf(manifest));
    if (manifest.outcome() == Outcome.FAILED) {
      throw new SandboxException(manifest.error());
    }
  }

  private EndedStep perform() throws IOException {
    StepId id = BuildModule.idOf(mojo.project, mojo.execution.getExecutionId());
    Manifest manifest;
    try {
      BuildModule module = mojo.module();
      BuildReport.writeAtEndIfAsked(
          mojo.session, module.settings(), mojo.console("", MavenConsole.Destination.LOG));
      mojo.addSourceRoots(module.layout());
      if (!mojo.isSkipped(module)) {
        StepContext context = context(module);

        EndedStep ended = Engine.start(context);
        SessionEnd.finish(mojo.session, context.build());
        return ended;
      }
      manifest = Manifest.skipped(id);
    } catch (IOException | InvalidPathException | SandboxException e) {
      manifest = Manifest.failed(id, SandboxException.messageOf(e));
    }
    try {
      Recorder.write(manifest, id.manifestIn(BuildModule.buildDirectoryOf(mojo.project)));
    } catch (IOException e) {
      mojo.console()
          .warn("its manifest could not be written: " + SandboxException.describe(e) + ".");
    }
    return new EndedStep(manifest);
  }

  private StepContext context(BuildModule module) throws IOException {
    StepContext context = mojo.toContext(module);
    Step step = context.step();
    Set<Level> levels = step.confinement().levels();
    boolean inPlace =
        LevelChoice.preference(module.settings()) == Level.NONE
            ? levels.isEmpty() || levels.contains(Level.NONE)
            : levels.equals(Set.of(Level.NONE));
    if (context.policy().hasDeclarations()
        && !inPlace
        && !step.confinement().has(Option.KEEP_PATHS)) {
      new TypedRoots(mojo.project, step.id().execution()).requireNoneIn(step);
    }
    return context;
  }
}
