package dev.buildsandbox.core.fork;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import dev.buildsandbox.core.env.ProcessEnvironment;
import dev.buildsandbox.core.env.SearchPath;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.process.ProcessSpec;
import dev.buildsandbox.core.resolve.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A process as its starter has asked for it.
 *
 * @param program a path, or a name to look up on this JVM's own {@code PATH}
 * @param readsFromStarter whether its standard input is a pipe, and no file or terminal
 */
public record StartedProcess(
    String program,
    List<String> arguments,
    Map<String, Value> variables,
    Path directory,
    boolean readsFromStarter,
    boolean mergesStreams) {

  /**
   * Each string ends in a zero byte, and null stands for this JVM's own. Empty if the command line
   * is no text.
   */
  static Optional<StartedProcess> of(
      byte[] program,
      byte[] arguments,
      byte @Nullable [] variables,
      byte @Nullable [] directory,
      boolean readsFromStarter,
      boolean mergesStreams) {
    try {
      return Optional.of(
          new StartedProcess(
              split(program).get(0),
              split(arguments),
              variables == null
                  ? ProcessEnvironment.read()
                  : ProcessEnvironment.parse(new String(variables, ISO_8859_1)),
              Path.of(directory == null ? "" : split(directory).get(0)).toAbsolutePath(),
              readsFromStarter,
              mergesStreams));
    } catch (IllegalArgumentException e) {
      return Optional.empty();
    }
  }

  /** The file that would be started. Empty if the start would fail. */
  public Optional<Path> executable() {
    Path found =
        Program.isBareName(program)
            ? SearchPath.find(
                program,
                SearchPath.directories(
                    requireNonNullElse(System.getenv("PATH"), ":/bin:/usr/bin"), directory))
            : directory.resolve(program);
    return Optional.ofNullable(found)
        .filter(
            file ->
                Files.isRegularFile(file)
                    && Files.isExecutable(file)
                    && Files.isDirectory(directory));
  }

  /** The variables that the other process has with another value, or lacks. */
  public SortedMap<String, Value> variablesUnlike(StartedProcess other) {
    SortedMap<String, Value> own = new TreeMap<>(variables);
    own.entrySet().removeAll(other.variables.entrySet());
    return own;
  }

  /** Another process with the same streams. */
  StartedProcess with(Path otherDirectory, List<String> line, Map<String, Value> otherVariables) {
    return new StartedProcess(
        line.get(0),
        line.subList(1, line.size()),
        otherVariables,
        otherDirectory,
        readsFromStarter,
        mergesStreams);
  }

  /** Starts it as its starter would have. */
  Process start() throws IOException {
    return new ProcessSpec(List.of(Value.of(program)), new TreeMap<>(variables), directory)
        .toProcessBuilder()
        .command(Stream.concat(Stream.of(program), arguments.stream()).toList())
        .redirectErrorStream(mergesStreams)
        .start();
  }

  private static List<String> split(byte[] block) {
    List<String> texts = new ArrayList<>();
    String[] parts = new String(block, ISO_8859_1).split("\0", -1);
    for (int i = 0; i < parts.length - 1; i++) {
      texts.add(new Value(parts[i]).text());
      if (!Value.of(texts.get(i)).octets().equals(parts[i])) {
        throw new IllegalArgumentException("not text");
      }
    }
    return texts;
  }
}
