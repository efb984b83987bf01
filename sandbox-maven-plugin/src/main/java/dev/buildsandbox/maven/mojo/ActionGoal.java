package dev.buildsandbox.maven.mojo;

import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.engine.ActionContext;
import dev.buildsandbox.core.engine.Engine;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.inspect.Inspection;
import dev.buildsandbox.core.isolation.LevelChoice;
import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.manifest.Outcome;
import dev.buildsandbox.core.manifest.Recorder;
import dev.buildsandbox.core.step.Action;
import dev.buildsandbox.core.step.ActionId;
import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.step.Option;
import dev.buildsandbox.maven.config.TypedRoots;
import dev.buildsandbox.maven.console.Colours;
import dev.buildsandbox.maven.project.BuildModule;
import dev.buildsandbox.maven.project.BuildState;
import dev.buildsandbox.maven.project.SessionEnd;
import java.io.IOException;
import java.nio.file.InvalidPathException;
import java.util.Set;

/** Runs or inspects a Mojo's action, and tells Maven and the user what came of it. */
final class ActionGoal {

  private final ActionMojo mojo;

  ActionGoal(ActionMojo mojo) {
    this.mojo = mojo;
  }

  void run() throws IOException {
    Inspection inspection = mojo.inspection();
    if (inspection != null) {
      BuildModule module = mojo.module();
      // Naming an action is taken as asking for it.
      boolean passedOver =
          inspection == Inspection.EXPLAIN
              || (inspection.runsTheCommand() && module.settings().text(Setting.ACTION).isEmpty());
      if (passedOver && mojo.isSkipped(module)) {
        mojo.console().info("is skipped, and would not run");
      } else {
        inspection.apply(job(module));
      }
      return;
    }
    Manifest manifest = perform();
    new BuildState(mojo.session).record(manifest);
    mojo.console().info(Colours.summaryOf(manifest));
    if (manifest.outcome() == Outcome.FAILED) {
      throw new SandboxException(manifest.error());
    }
  }

  private Manifest perform() throws IOException {
    ActionId id = BuildModule.idOf(mojo.project, mojo.execution.getExecutionId());
    Manifest manifest;
    try {
      BuildModule module = mojo.module();
      mojo.addSourceRoots(module.layout());
      if (!mojo.isSkipped(module)) {
        ActionContext job = job(module);

        manifest = Engine.run(job);
        SessionEnd.finish(mojo.session, job.build());
        return manifest;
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
    return manifest;
  }

  private ActionContext job(BuildModule module) throws IOException {
    ActionContext job = mojo.toContext(module);
    Action action = job.action();
    Set<Level> levels = action.confinement().levels();
    boolean inPlace =
        LevelChoice.preference(module.settings()) == Level.NONE
            ? levels.isEmpty() || levels.contains(Level.NONE)
            : levels.equals(Set.of(Level.NONE));
    if (job.policy().hasDeclarations()
        && !inPlace
        && !action.confinement().has(Option.KEEP_PATHS)) {
      new TypedRoots(mojo.project, action.id().execution()).requireNoneIn(action);
    }
    return job;
  }
}
