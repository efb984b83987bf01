package dev.buildsandbox.maven.mojo;

import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.inspect.Inspection;
import dev.buildsandbox.maven.project.BuildStep;
import java.util.List;
import org.apache.maven.plugins.annotations.Mojo;

/**
 * Opens a shell in a step's sandbox, or runs -Dsandbox.command there. Nothing that it changes is
 * kept.
 */
@Mojo(name = "shell", aggregator = true, threadSafe = true)
public class ShellMojo extends InspectingMojo {
  @Override
  Inspection inspection() {
    return Inspection.SHELL;
  }

  @Override
  List<BuildStep> select(List<BuildStep> all, Settings settings) {
    List<BuildStep> selected = super.select(all, settings);
    if (selected.size() > 1) {
      throw new SandboxException(
          "a shell is for one step. Choose with -Dsandbox.action from: "
              + Words.some(selected.stream().map(step -> step.id().shortName()).toList(), 20)
              + ".");
    }
    return selected;
  }
}
