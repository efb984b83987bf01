package dev.buildsandbox.maven.config;

import static java.util.Objects.requireNonNullElse;

import dev.buildsandbox.core.base.Locales;
import dev.buildsandbox.core.command.CommandWork;
import dev.buildsandbox.core.command.ProcessOptions;
import dev.buildsandbox.core.step.CommandLine;
import dev.buildsandbox.core.step.Invocation;
import dev.buildsandbox.core.step.Layout;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** The parameters that shape a process. Null stands for one that is absent. */
public record CommandConfig(
    @Nullable String commandlineArgs,
    @Nullable String workingDirectory,
    @Nullable List<@Nullable String> successCodes,
    @Nullable String timeout,
    @Nullable String stopTimeout,
    @Nullable String outputFile,
    ProcessOptions.Attendance attendance,
    boolean forceJava) {
  /** The words of {@code commandlineArgs}. */
  public @Nullable List<String> line(Classpaths classpaths) {
    if (commandlineArgs == null) {
      return null;
    }
    List<String> words = new ArrayList<>();
    for (String word : CommandLine.split(commandlineArgs)) {
      words.add(
          word.contains("%classpath")
              ? word.replace("%classpath", classpaths.join(classpaths.all(null)))
              : word);
    }
    return words;
  }

  public Invocation toInvocation(
      String executable, List<String> arguments, List<Path> classpath, Layout layout) {
    for (String argument : arguments) {
      Locales.requireDecoded(argument);
    }
    return new Invocation(
        executable,
        arguments,
        layout.resolve(requireNonNullElse(workingDirectory, ".")),
        outputFile == null
            ? null
            : outputFile.strip().equalsIgnoreCase("NUL") || outputFile.strip().equals("/dev/null")
                ? Invocation.DISCARD
                : layout.resolve(outputFile),
        classpath,
        false);
  }

  public CommandWork toWork() {
    SortedSet<Integer> codes = new TreeSet<>();
    for (String code : Typed.entries("successCodes", successCodes)) {
      codes.add(Typed.number("successCodes", code));
    }
    if (codes.isEmpty()) {
      codes.add(0);
    }
    Integer stopMillis = Typed.number("stopTimeout", stopTimeout);
    return new CommandWork(
        new ProcessOptions(
            codes,
            requireNonNullElse(Typed.number("timeout", timeout), 0),
            stopMillis == null ? null : Long.valueOf(stopMillis),
            attendance,
            forceJava));
  }
}
