package dev.buildsandbox.maven.mojo;

import static java.util.Objects.requireNonNullElse;

import dev.buildsandbox.core.resolve.Program;
import dev.buildsandbox.maven.config.Classpaths;
import dev.buildsandbox.maven.project.Artifacts;
import dev.buildsandbox.maven.project.BuildModule;
import dev.buildsandbox.maven.project.BuildToolchain;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.apache.maven.plugins.annotations.Mojo;
import org.apache.maven.plugins.annotations.Parameter;
import org.jspecify.annotations.Nullable;

/** Runs a program in a sandbox, and again only when something that it used has changed. */
@Mojo(name = "exec", threadSafe = true)
public class ExecMojo extends StepMojo {
  /** The program: a path, or a name to look for in the toolchain and on the PATH. */
  @Parameter(property = "exec.executable")
  private @Nullable String executable;

  /** The arguments. The elements classpath and modulepath each become one path. */
  @Parameter private @Nullable List<@Nullable Object> arguments;

  @Override
  String executable(BuildToolchain chosen) {
    String name = own("executable", executable);
    if (name == null && executableDependency != null) {
      Path artifact =
          new Artifacts(session, project)
              .withDependencies(List.of(executableDependency.in(raw().origin())))
              .get(0);
      // A repository keeps no permissions.
      if (!Files.isExecutable(artifact)) {
        artifact.toFile().setExecutable(true, false);
      }
      return artifact.toString();
    }
    return name == null
        ? ""
        : Program.isBareName(name) ? requireNonNullElse(chosen.find(name), name) : name;
  }

  @Override
  List<String> arguments(BuildModule module, Classpaths classpaths, @Nullable List<String> line) {
    if (line != null || arguments == null) {
      return requireNonNullElse(line, List.of());
    }
    List<String> words = new ArrayList<>();
    for (Object argument : arguments) {
      words.add(
          argument instanceof Classpath element
              ? classpaths.join(classpaths.all(element.selected()))
              : Objects.toString(argument, ""));
    }
    return words;
  }
}
