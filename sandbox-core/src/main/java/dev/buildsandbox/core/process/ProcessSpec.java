package dev.buildsandbox.core.process;

import dev.buildsandbox.core.base.Platform;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.env.ProcessEnvironment;
import dev.buildsandbox.core.env.Value;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.stream.Stream;

/** A command exactly as it is to receive things. The first argument is the program's path. */
public record ProcessSpec(
    List<Value> arguments,
    SortedMap<String, Value> environment,
    Path directory,
    Supervision supervision,
    TracerOptions tracing,
    List<Companion> companions) {
  private static final int MAX_STRING_BYTES = 131_000;
  private static final int MAX_TOTAL_BYTES = 1_900_000;

  public ProcessSpec(List<Value> arguments, SortedMap<String, Value> environment, Path directory) {
    this(arguments, environment, directory, Supervision.STRICT, TracerOptions.NONE, List.of());
  }

  public ProcessSpec {
    long total = 0;
    for (Value value : arguments) {
      total += checkedSize(value, "an argument");
    }
    for (Map.Entry<String, Value> variable : environment.entrySet()) {
      total += checkedSize(variable.getValue(), "the variable " + variable.getKey());
    }
    if (total > MAX_TOTAL_BYTES) {
      throw tooLong("the command line", total, MAX_TOTAL_BYTES);
    }
  }

  public ProcessSpec with(TracerOptions other) {
    return new ProcessSpec(arguments, environment, directory, supervision, other, companions);
  }

  /** The same command behind a program that starts it. */
  public ProcessSpec behind(List<String> words) {
    return new ProcessSpec(
        Stream.concat(words.stream().map(Value::of), arguments.stream()).toList(),
        environment,
        directory,
        supervision,
        tracing,
        companions);
  }

  /** Only the launcher can start them. */
  public ProcessSpec with(List<Companion> others) {
    return new ProcessSpec(arguments, environment, directory, supervision, tracing, others);
  }

  /** Without the launcher, Java can pass only text, and inherited variables as they are. */
  public ProcessBuilder toProcessBuilder() {
    ProcessBuilder builder =
        new ProcessBuilder(Platform.HERE.commandLine(arguments.stream().map(Value::text).toList()))
            .directory(directory.toFile());
    Map<String, Value> inherited = ProcessEnvironment.read();
    builder
        .environment()
        .keySet()
        .removeIf(
            name ->
                !Objects.equals(
                    environment.get(name), inherited.getOrDefault(name, Value.PRIVATE_HOME)));
    environment.forEach(
        (name, value) -> {
          if (!value.equals(inherited.get(name)) || !builder.environment().containsKey(name)) {
            builder.environment().put(name, value.text());
          }
        });
    return builder;
  }

  private static int checkedSize(Value value, String what) {
    int size = value.octets().length();
    if (size > MAX_STRING_BYTES) {
      throw tooLong(what, size, MAX_STRING_BYTES);
    }
    return size + 16;
  }

  private static SandboxException tooLong(String what, long size, int limit) {
    return new SandboxException(
        "%s has %s bytes, and a command can receive at most %s. Pass it in a file instead."
            .formatted(what, size, limit));
  }
}
