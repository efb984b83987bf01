package dev.buildsandbox.core.trace;

import dev.buildsandbox.core.base.Words;
import java.util.List;
import java.util.Optional;

/**
 * The processes that outlived a command.
 *
 * @param writing the files that they had open for writing, as they saw them
 */
public record Stragglers(List<String> programs, List<String> writing, boolean goOn) {
  public static final Stragglers NONE = new Stragglers(List.of(), List.of(), false);

  public static Stragglers of(LauncherReport report) {
    return new Stragglers(report.subjects('O'), report.subjects('w'), report.leftRunning());
  }

  /** As the cause of a result that is not stored. */
  public Optional<String> inWords() {
    if (programs.isEmpty() && !goOn) {
      return Optional.empty();
    }
    String left = "it left " + (programs.isEmpty() ? "a process" : Words.some(programs, 3));
    return Optional.of(
        goOn
            ? left + " running, which a cached result could not do"
            : left
                + " running, which had to be stopped (have the command wait for what it starts)");
  }
}
