package dev.buildsandbox.core.trace;

import java.util.List;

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

  public boolean isEmpty() {
    return programs.isEmpty() && !goOn;
  }
}
