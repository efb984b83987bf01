package dev.buildsandbox.core.process;

import dev.buildsandbox.core.env.Value;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/**
 * A further process of a command, with the same program. It starts with the command, is observed
 * together with it, and shares its standard error.
 *
 * @param arguments without the program
 * @param variables those that have another value than the command's
 * @param pipes named ones, for its input, its output, and the one byte of its exit code
 */
public record Companion(
    List<Value> arguments, Map<String, Value> variables, Path directory, List<Path> pipes) {
  public Companion withArguments(List<Value> others) {
    return new Companion(others, variables, directory, pipes);
  }
}
