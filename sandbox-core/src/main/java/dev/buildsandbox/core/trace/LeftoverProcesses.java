package dev.buildsandbox.core.trace;

import java.util.List;

/**
 * The processes that outlived a command.
 *
 * @param writing the files that they had open for writing, as they saw them
 */
public record LeftoverProcesses(List<String> programs, List<String> writing, boolean goOn) {
  public static final LeftoverProcesses NONE = new LeftoverProcesses(List.of(), List.of(), false);

  public static LeftoverProcesses of(LauncherReport report) {
    return new LeftoverProcesses(report.subjects('O'), report.subjects('w'), report.leftRunning());
  }

  public boolean isEmpty() {
    return programs.isEmpty() && !goOn;
  }
}
