package dev.buildsandbox.core.resolve;

import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.env.LogicalEnvironment;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.step.Action;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * The programs and host files that an action is known to use before it runs.
 *
 * @param onHost keyed by content, and visible where they lie
 * @param asInputs those that are staged or uploaded with the inputs
 */
public record Tools(List<Path> onHost, List<Path> asInputs) {
  /** A worker has tools of its own, and is sent only what the workspace and the repository hold. */
  static Tools forWorker(Action action, Program program, List<Path> named) {
    List<Path> sent = new ArrayList<>(named);
    if (program.path() != null) {
      sent.add(program.path());
    }
    for (String tool : action.declarations().tools()) {
      sent.add(action.layout().resolve(tool));
    }
    sent.removeIf(path -> !action.layout().isPortable(path));
    return new Tools(List.of(), sent);
  }

  /** The named files are those of the host that its arguments name. */
  static Tools of(
      Action action,
      Program program,
      List<Path> named,
      LogicalEnvironment environment,
      Settings settings) {
    Set<Path> all = new LinkedHashSet<>(program.interpreters());
    for (String tool : action.declarations().tools()) {
      all.add(locate(tool, action, environment, settings));
    }
    all.addAll(named);
    Tools tools = new Tools(new ArrayList<>(), new ArrayList<>());
    for (Path path : all) {
      (action.layout().isMirrored(path) ? tools.asInputs : tools.onHost).add(path);
    }
    if (program.path() != null) {
      (program.isMirrored(action.layout()) ? tools.asInputs : tools.onHost).add(program.path());
    }
    Path jdk = program.jdk();
    if (jdk != null) {
      for (Path part :
          action.mode().upFront(List.of(jdk.resolve("release"), jdk.resolve("lib/modules")))) {
        if (Files.isRegularFile(part)) {
          tools.onHost.add(part);
        }
      }
    }
    return tools;
  }

  private static Path locate(
      String tool, Action action, LogicalEnvironment environment, Settings settings) {
    Path found =
        Program.isBareName(tool)
            ? Program.onPath(tool, action, environment, settings.process())
            : null;
    Path path = found != null ? found : action.layout().resolve(settings.expandHome(tool));
    if (!Files.exists(path)) {
      throw new SandboxException(
          "the tool "
              + tool
              + (Program.isBareName(tool) ? " is not on the PATH" : " does not exist")
              + ". Install it, or remove it from <tools>.");
    }
    return path;
  }
}
