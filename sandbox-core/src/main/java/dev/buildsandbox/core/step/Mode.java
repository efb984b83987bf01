package dev.buildsandbox.core.step;

import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.env.Base;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** How an action is run and remembered. It is chosen once, where the action is declared. */
public sealed interface Mode permits Mode.Plain, Mode.Declared, Undeclared {
  String SWITCHED_OFF = "cache is false";

  /** For an action with inputs or outputs. The flag is that of {@code <cache>}, or null. */
  static Mode declared(Declarations files, Command command, @Nullable Boolean cache) {
    return new Declared(
        cache != null
            ? (cache ? Optional.empty() : Optional.of(SWITCHED_OFF))
            : files.outputs().isEmpty()
                ? Optional.of("no outputs")
                : files.inputs().isEmpty() && command.classpath().isEmpty()
                    ? Optional.of("no inputs")
                    : Optional.empty());
  }

  /** Fails if the other parameters ask for what this mode cannot do. */
  default void check(Layout layout, Command command, Confinement confinement) {
    confinement.requireNoSandbox();
  }

  /** Why no result can be kept, given why the files that the command uses cannot all be seen. */
  Optional<String> whyNotCached(Optional<String> blindSpot);

  /**
   * Whether the command may use the terminal and the real temporary directory. Nothing that it does
   * is remembered then.
   */
  default boolean isInteractive() {
    return false;
  }

  default Base defaultBase() {
    return Base.INHERIT;
  }

  /**
   * Whether it runs in the checkout with the build's own variables, of which the path and those of
   * one run count only on evidence.
   */
  default boolean isPortableInPlace() {
    return false;
  }

  /** Those of the files that have to be keyed, and offered to the command, before it runs. */
  default List<Path> upFront(List<Path> files) {
    return List.of();
  }

  /** Where a relative executable is looked for, in order. This is exec-maven-plugin's. */
  default List<Path> programBases(Path started, Path module, Path workingDirectory) {
    return List.of(started, module, workingDirectory);
  }

  /** Whether a path of the workspace can be one of its outputs. */
  default boolean mayProduce(Declarations files, String path) {
    return true;
  }

  /** The directories that are part of what any run finds. */
  default List<Path> startingDirectories(Layout layout, Command command) {
    return List.of();
  }

  /** What it adds to the key's settings. Each value is a list. */
  default Map<String, List<String>> keyedSettings(Layout layout) {
    return Map.of();
  }

  /** What stands for the arguments in the key. */
  default List<String> keyedArguments(Command command) {
    return command.arguments();
  }

  /** Whether what it prints is an output like its files. */
  default boolean printsResults() {
    return false;
  }

  default TestJvm testJvm() {
    return TestJvm.NONE;
  }

  /** What a user does to have the action run in every build. */
  default String wayOut(ActionId id) {
    return "add <cache>false</cache>";
  }

  /** Whether another plugin starts it, which may have other processes at work meanwhile. */
  default boolean hasStarter() {
    return false;
  }

  /** Whether it can run in a sandbox, and not only in place. */
  default boolean hasDeclarations() {
    return false;
  }

  /** It runs in place in every build, as under exec-maven-plugin. */
  record Plain(String uncachedBecause) implements Mode {
    /** The flag is that of {@code <cache>}, or null. */
    public static Plain of(Command.Attendance attendance, @Nullable Boolean cache) {
      return new Plain(
          Boolean.FALSE.equals(cache)
              ? SWITCHED_OFF
              : attendance == Command.Attendance.CAPTURED
                  ? "no inputs or outputs"
                  : "it has <async> or <inheritIo>");
    }

    @Override
    public Optional<String> whyNotCached(Optional<String> blindSpot) {
      return Optional.of(uncachedBecause);
    }

    @Override
    public boolean isInteractive() {
      return true;
    }
  }

  /** It runs on its inputs, usually in a sandbox, and only its outputs are kept. */
  record Declared(Optional<String> uncachedBecause) implements Mode {
    @Override
    public void check(Layout layout, Command command, Confinement confinement) {
      command.requireCaptured("<inputs> or <outputs>");
      if (!command.workingDirectory().startsWith(layout.workspace())) {
        throw new SandboxException(
            "the working directory %s leaves the workspace %s. Choose one inside, or set sandbox.workspace to a directory that holds it."
                .formatted(command.workingDirectory(), layout.workspace()));
      }
      for (Path writable : confinement.writable()) {
        if (writable.startsWith(layout.workspace())
            && !writable.startsWith(layout.localRepository())) {
          throw new SandboxException(
              "the writable path "
                  + writable
                  + " is inside the workspace, where the command works on a copy. Declare it under <outputs> instead.");
        }
      }
    }

    @Override
    public Optional<String> whyNotCached(Optional<String> blindSpot) {
      return uncachedBecause;
    }

    @Override
    public boolean hasDeclarations() {
      return true;
    }

    @Override
    public Base defaultBase() {
      return Base.SAFE;
    }

    @Override
    public List<Path> upFront(List<Path> files) {
      return files;
    }

    /** Results are shared, and so must not depend on where Maven was started. */
    @Override
    public List<Path> programBases(Path started, Path module, Path workingDirectory) {
      return List.of(module, workingDirectory, started);
    }

    @Override
    public boolean mayProduce(Declarations files, String path) {
      return files.outputHolding(path) != null;
    }
  }
}
