package dev.buildsandbox.core.process;

import dev.buildsandbox.core.base.Words;
import java.util.List;
import java.util.Optional;

/**
 * The processes that outlived a command, and had to be ended.
 *
 * @param writing the files that they had open for writing, as they saw them
 */
public record Stragglers(List<String> programs, List<String> writing) {
  public static final Stragglers NONE = new Stragglers(List.of(), List.of());

  public static Stragglers of(LauncherReport report) {
    return new Stragglers(report.subjects('O'), report.subjects('w'));
  }

  /** As the cause of a result that is not stored. */
  public Optional<String> inWords() {
    return programs.isEmpty()
        ? Optional.empty()
        : Optional.of(
            "it left "
                + Words.some(programs, 3)
                + " running, which had to be stopped (have the command wait for what it starts)");
  }
}
