package dev.buildsandbox.core.step;

import dev.buildsandbox.core.base.SandboxException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a step is asked to do, whatever kind of work does it.
 *
 * @param name the executable of a command, as it was typed
 * @param outputFile takes what it prints, in place of the console
 * @param classpath the entries that the arguments name, which count as inputs
 * @param printsResults whether what it prints is an output like its files
 */
public record Invocation(
    String name,
    List<String> arguments,
    Path workingDirectory,
    @Nullable Path outputFile,
    List<Path> classpath,
    boolean printsResults) {
  /** The output file that discards all, on any system. It is never opened. */
  public static final Path DISCARD = Path.of("/dev/null");

  public Invocation {
    if (name.isBlank()) {
      throw new SandboxException(
          "there is nothing to run. Set <executable>, or -Dexec.executable on the command line.");
    }
  }

  public Invocation withoutOutputFile() {
    return new Invocation(name, arguments, workingDirectory, null, classpath, printsResults);
  }
}
