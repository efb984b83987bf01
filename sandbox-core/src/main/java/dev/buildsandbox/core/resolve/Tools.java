package dev.buildsandbox.core.resolve;

import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.env.LogicalEnvironment;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.step.Step;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * The programs and host files that a step is known to use before it runs.
 *
 * @param onHost keyed by content, and visible where they lie
 * @param asInputs those that are staged or uploaded with the inputs
 */
public record Tools(List<Path> onHost, List<Path> asInputs) {
  /** A worker has tools of its own, and is sent only what the workspace and the repository hold. */
  static Tools forWorker(Step step, Program program) {
    List<Path> sent = new ArrayList<>();
    if (program.path() != null) {
      sent.add(program.path());
    }
    for (String tool : step.declarations().tools()) {
      sent.add(step.layout().resolve(tool));
    }
    sent.removeIf(path -> !step.layout().isPortable(path));
    return new Tools(List.of(), sent);
  }

  static Tools of(Step step, Program program, LogicalEnvironment environment, Settings settings) {
    Set<Path> all = new LinkedHashSet<>(program.interpreters());
    for (String tool : step.declarations().tools()) {
      all.add(locate(tool, step, environment, settings));
    }

    Tools tools = new Tools(new ArrayList<>(), new ArrayList<>());
    for (Path path : all) {
      (step.layout().isMirrored(path) ? tools.asInputs : tools.onHost).add(path);
    }
    if (program.path() != null) {
      (program.isMirrored(step.layout()) ? tools.asInputs : tools.onHost).add(program.path());
    }
    return tools;
  }

  /** Adds the host files that the arguments name, as far as a worker can be sent them. */
  Tools sending(List<Path> named, Layout layout) {
    List<Path> sent = new ArrayList<>(named);
    sent.removeIf(path -> !layout.isPortable(path));
    sent.addAll(asInputs);
    return new Tools(onHost, sent);
  }

  /** Adds the host files that the arguments name, and the main parts of the program's JDK. */
  Tools offering(List<Path> named, Program program) {
    Set<Path> all = new LinkedHashSet<>(onHost);
    all.addAll(named);
    Path jdk = program.jdk();
    if (jdk != null) {
      for (Path part : List.of(jdk.resolve("release"), jdk.resolve("lib/modules"))) {
        if (Files.isRegularFile(part)) {
          all.add(part);
        }
      }
    }
    return new Tools(new ArrayList<>(all), asInputs);
  }

  private static Path locate(
      String tool, Step step, LogicalEnvironment environment, Settings settings) {
    Path found =
        Program.isBareName(tool)
            ? Program.onPath(tool, step, environment, settings.process())
            : null;
    Path path = found != null ? found : step.layout().resolve(settings.expandHome(tool));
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
