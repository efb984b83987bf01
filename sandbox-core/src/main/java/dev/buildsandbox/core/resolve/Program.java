package dev.buildsandbox.core.resolve;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Platform;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.env.LogicalEnvironment;
import dev.buildsandbox.core.env.SearchPath;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.process.ScriptHeader;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.step.RunSetup;
import dev.buildsandbox.core.step.Step;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The file that a command starts.
 *
 * @param path null for a name that is looked up in the image, or on a worker
 * @param jdk the JDK whose launcher it is
 * @param interpreters what a script's first line starts
 */
public record Program(@Nullable Path path, @Nullable Path jdk, List<Path> interpreters) {
  /** Stands for no file, where the work starts none, or one that only an image or a worker has. */
  public static final Program NONE = new Program(null, null, List.of());

  public static Program find(
      Step step, RunSetup setup, LogicalEnvironment environment, Map<String, Value> process)
      throws IOException {
    String name = step.invocation().name().strip();
    Path path = asFile(name, step, setup);
    if (step.confinement().image() != null) {
      return new Program(
          path != null && step.layout().isMirrored(path) ? path : null, null, List.of());
    }
    if (path == null && isBareName(name)) {
      path = onPath(name, step, environment, process);
    }
    if (path == null) {
      throw new SandboxException(
          "the executable "
              + name
              + (isBareName(name)
                  ? " is not on the PATH. Install it, or give its path in <executable>."
                  : " does not exist. Give its path relative to the module "
                      + step.layout().module()
                      + ", or a name on the PATH."));
    }
    return new Program(path, null, interpretersOf(path, step, environment));
  }

  /** Adds the JDK that this Java launcher is part of, if there is one. */
  public Program withJdk() throws IOException {
    return path == null ? this : new Program(path, jdkOf(path), interpreters);
  }

  public static Program onWorker(Step step, RunSetup setup) {
    Path path = asFile(step.invocation().name().strip(), step, setup);
    return new Program(
        path != null && step.layout().isPortable(path) ? path : null, null, List.of());
  }

  /** Whether the command gets it from the sandbox's mirror of the workspace. A JDK stays put. */
  public boolean isMirrored(Layout layout) {
    return path != null && jdk == null && layout.isMirrored(path);
  }

  public static boolean isBareName(String name) {
    return name.indexOf('/') < 0 && name.indexOf('\\') < 0;
  }

  /** Searches the logical PATH, and then the build's own. */
  static @Nullable Path onPath(
      String name, Step step, LogicalEnvironment environment, Map<String, Value> process) {
    Path directory = step.invocation().workingDirectory();
    Path found =
        SearchPath.find(name, SearchPath.directories(environment.textOf("PATH"), directory));
    if (found == null) {
      found = SearchPath.find(name, SearchPath.directories(SearchPath.of(process), directory));
    }
    return found == null ? null : step.layout().resolve(found.toString());
  }

  private static @Nullable Path asFile(String name, Step step, RunSetup setup) {
    Layout layout = step.layout();

    for (Path base : setup.programBases()) {
      Path candidate = layout.resolve(Entry.isAbsolute(name) ? name : base + "/" + name);
      // One POM can name gen for a script of that name here, and for gen.cmd on Windows.
      Path program =
          candidate.getParent() == null
              ? null
              : SearchPath.find(
                  Directories.nameOf(candidate), List.of(Directories.parentOf(candidate)));
      if (program != null || (Files.isRegularFile(candidate) && !isBareName(name))) {
        return program != null ? program : candidate;
      }
    }
    return null;
  }

  /** Null if the launcher is no part of a JDK. */
  public static @Nullable Path jdkOf(Path launcher) throws IOException {
    Path home = Directories.parentOf(Directories.real(launcher)).getParent();
    return home != null
            && Files.isRegularFile(home.resolve("release"))
            && !ScriptHeader.of(launcher).text()
        ? home
        : null;
  }

  private static List<Path> interpretersOf(Path program, Step step, LogicalEnvironment environment)
      throws IOException {
    if (!Platform.HERE.isUnix()) {
      return List.of();
    }
    String name = step.layout().nameOf(program);
    if (!Files.isExecutable(program)) {
      throw new SandboxException(
          name
              + " lacks its executable bit. Run chmod +x on it (in git: git update-index --chmod=+x), or make its interpreter the <executable>.");
    }
    ScriptHeader header = ScriptHeader.of(program);
    if (header.carriageReturn()) {
      throw new SandboxException(
          "the script "
              + name
              + " has CRLF line ends, which its interpreter cannot read. Convert it to LF, and keep it so with 'eol=lf' in .gitattributes.");
    }
    if (header.words().isEmpty()) {
      return header.text() ? List.of(Path.of("/bin/sh")) : List.of();
    }
    Path directory = step.invocation().workingDirectory();
    Path interpreter = directory.resolve(header.words().get(0));
    if (!Files.isRegularFile(interpreter)) {
      throw missingInterpreter(name, header.words().get(0), "does not exist");
    }
    String second = header.programOnPath();
    if (second == null || second.indexOf('=') >= 0) {
      return List.of(interpreter);
    }
    Path found =
        SearchPath.find(
            second,
            SearchPath.directories(
                environment.variables().containsKey("PATH")
                    ? environment.textOf("PATH")
                    : "/bin:/usr/bin",
                directory));
    if (found == null) {
      throw missingInterpreter(name, second, "is not on the PATH that the command sees");
    }
    return List.of(interpreter, found);
  }

  private static SandboxException missingInterpreter(
      String script, String interpreter, String problem) {
    return new SandboxException(
        "the script %s needs the interpreter %s, which %s. Install it, or correct the script's first line."
            .formatted(script, interpreter, problem));
  }
}
