package dev.buildsandbox.core.isolation;

import dev.buildsandbox.core.process.ProcessSpec;
import dev.buildsandbox.core.step.Level;
import java.io.IOException;
import java.util.Set;

/** The level directory: the command works on a copy of its inputs, and nothing keeps it there. */
final class DirectoryIsolation implements Isolation {
  private final Launcher launcher;

  DirectoryIsolation(Launcher launcher) {
    this.launcher = launcher;
  }

  @Override
  public Level level() {
    return Level.DIRECTORY;
  }

  @Override
  public Launch launch(
      Sandbox sandbox, ProcessSpec command, Set<Launch.Watch> watched, Launch.Attachment attachment)
      throws IOException {
    return launcher.launch(sandbox, command, Launcher.Wrapper.NONE, watched, attachment);
  }
}
