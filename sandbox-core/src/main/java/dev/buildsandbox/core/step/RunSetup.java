package dev.buildsandbox.core.step;

import dev.buildsandbox.core.env.Base;
import dev.buildsandbox.core.env.PerRunVariables;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a step finds around it besides files. Its policy for outputs decides this.
 *
 * @param defaultBase the variables that it gets unless it names a base
 * @param perRun the variables that count only on evidence; null if all count alike
 * @param hasTerminal whether it may read from the terminal
 * @param leavesRunning whether the processes that it has started go on after it ends
 * @param programBases where a relative executable is looked for, in order
 */
public record RunSetup(
    Base defaultBase,
    @Nullable PerRunVariables perRun,
    Temp temp,
    boolean hasTerminal,
    boolean leavesRunning,
    List<Path> programBases) {
  /** Where its temporary files go. */
  public enum Temp {
    /** Where they would go without the plugin. */
    UNCHANGED,
    /** To a directory of its own, in the machine's temporary directory. */
    OWN_DIRECTORY,
    /** To its sandbox, which may be the only place that it can write. */
    SANDBOX
  }

  /** The directories in which exec-maven-plugin looks for an executable. */
  public static List<Path> usualProgramBases(Step step) {
    return List.of(
        Path.of("").toAbsolutePath(), step.layout().module(), step.invocation().workingDirectory());
  }
}
