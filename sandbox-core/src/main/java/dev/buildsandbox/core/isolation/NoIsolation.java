package dev.buildsandbox.core.isolation;

import dev.buildsandbox.core.process.ProcessSpec;
import dev.buildsandbox.core.step.Confinement;
import dev.buildsandbox.core.step.Level;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Set;

/** The level none: the command works in the workspace itself. */
final class NoIsolation implements Isolation {
  private final Launcher launcher;

  NoIsolation(Launcher launcher) {
    this.launcher = launcher;
  }

  @Override
  public Level level() {
    return Level.NONE;
  }

  @Override
  public Launch launch(
      Sandbox sandbox, ProcessSpec command, Set<Launch.Watch> watched, Launch.Attachment attachment)
      throws IOException {
    return launcher.launch(sandbox, command, Launcher.Wrapper.NONE, watched, attachment);
  }

  @Override
  public Path seenRoot(SandboxDirectory directory, Path workspace, Confinement confinement) {
    return workspace;
  }
}
