package dev.buildsandbox.core.command;

import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.env.SearchPath;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.env.Variable;
import dev.buildsandbox.core.isolation.JvmFiles;
import dev.buildsandbox.core.isolation.Sandbox;
import dev.buildsandbox.core.isolation.image.Image;
import dev.buildsandbox.core.process.Companion;
import dev.buildsandbox.core.process.ProcessSpec;
import dev.buildsandbox.core.process.ScriptHeader;
import dev.buildsandbox.core.process.TracerOptions;
import dev.buildsandbox.core.resolve.GitPointers;
import dev.buildsandbox.core.resolve.Program;
import dev.buildsandbox.core.resolve.Resolution;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Puts a step's command into the terms of its sandbox. */
public final class CommandTranslator {

  private final Resolution resolved;
  private final ProcessOptions options;
  private final JvmSetup jvm;
  private final List<Path> reportedJars;
  private final Sandbox sandbox;
  private final @Nullable Image image;

  public CommandTranslator(
      Resolution resolved,
      ProcessOptions options,
      JvmSetup jvm,
      List<Path> reportedJars,
      Sandbox sandbox,
      @Nullable Image image) {
    this.resolved = resolved;
    this.options = options;
    this.jvm = jvm;
    this.reportedJars = reportedJars;
    this.sandbox = sandbox;
    this.image = image;
  }

  public Sandbox sandbox() {
    return sandbox;
  }

  public Resolution resolved() {
    return resolved;
  }

  public ProcessOptions options() {
    return options;
  }

  public @Nullable Image image() {
    return image;
  }

  /** The agent is the one for an observed JVM. */
  ProcessSpec ofCommand(@Nullable Path agent) throws IOException {
    List<Value> arguments = new ArrayList<>();
    for (String argument : resolved.invocation().arguments()) {
      arguments.add(relocate(Value.of(argument)));
    }
    if (options.isJava(resolved.invocation()) || jvm.isJdkTool()) {
      arguments =
          JavaOptions.apply(
              arguments, resolved, jvm, sandbox, sandbox.directory().jvm(0), agent, reportedJars);
    }
    arguments.addAll(0, program());
    return of(arguments);
  }

  /**
   * Companions run in the workspace itself, so that no path of theirs changes. The first has the
   * number 1.
   */
  Companion ofCompanion(Companion companion, int number, @Nullable Path agent) throws IOException {
    JvmFiles files = sandbox.directory().jvm(number);
    return options.isJava(resolved.invocation())
        ? companion.withArguments(
            JavaOptions.apply(
                companion.arguments(), resolved, jvm, sandbox, files, agent, reportedJars))
        : companion;
  }

  /** Another command in the step's place. */
  public ProcessSpec of(List<Value> arguments) throws IOException {
    SortedMap<String, Value> variables = new TreeMap<>();
    Optional<Path> repository =
        sandbox.level().isInPlace() || resolved.inputs().staged().find(".git") == null
            ? Optional.empty()
            : GitPointers.outsideOf(sandbox.workspace());
    if (repository.isPresent()) {
      variables.put("GIT_DIR", Value.of(repository.get().toString()));
      variables.put("GIT_WORK_TREE", Value.of(sandbox.seenRoot().toString()));
    }
    for (Variable variable : resolved.environment().variables().values()) {
      variables.put(variable.name(), resolve(variable.value()));
    }
    return new ProcessSpec(
        arguments,
        variables,
        relocate(resolved.invocation().workingDirectory()),
        options.supervision(resolved.setup()),
        TracerOptions.NONE,
        List.of());
  }

  public Value relocate(Value value) {
    return sandbox.level().isInPlace()
        ? value
        : resolved.layout().relocate(value, sandbox.seenRoot());
  }

  private Path relocate(Path path) {
    return resolved.layout().isMirrored(path)
        ? sandbox.seenRoot().resolve(resolved.layout().nameOf(path))
        : path;
  }

  private Value resolve(Value value) {
    if (!value.isPrivateDirectory()) {
      return relocate(value);
    }
    return Value.of(
        (value.equals(Value.PRIVATE_HOME)
                ? sandbox.seen(sandbox.directory().home())
                : sandbox.seenTemp())
            .toString());
  }

  private List<Value> program() throws IOException {
    Program program = resolved.program();
    Path path = program.path();
    if (path == null) {
      return List.of(Value.of(inImage(requireNonNull(image)).toString()));
    }
    Value seen =
        Value.of((program.isMirrored(resolved.layout()) ? relocate(path) : path).toString());
    // A shell, too, runs a text file without a #! line as a script.
    return !program.interpreters().isEmpty() && ScriptHeader.of(path).words().isEmpty()
        ? List.of(Value.of("/bin/sh"), seen)
        : List.of(seen);
  }

  private Path inImage(Image root) throws IOException {
    String name = options.nameElsewhere(resolved.invocation());
    for (Path directory :
        SearchPath.directories(
            resolved.environment().textOf("PATH") + ":" + Image.DEFAULT_PATH, Path.of("/"))) {
      Path candidate = directory.resolve(name);
      if (root.file(candidate) != null
          || (Sandbox.isBelowAny(candidate, sandbox.visible()) && Files.isRegularFile(candidate))) {
        return candidate;
      }
    }
    throw new SandboxException(
        "the executable "
            + name
            + " is not in the image. Add it there, for example with a <setup> command, or look around with sandbox:shell.");
  }
}
