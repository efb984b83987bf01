package dev.buildsandbox.core.command;

import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.isolation.Machine;
import dev.buildsandbox.core.process.SupervisedProcess;
import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.trace.LauncherReport;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * How the launcher of a command ended, which tells an exit of the command from a breakdown of its
 * sandbox.
 */
final class LauncherEnding {
  private static final Map<Integer, String> START_ERRORS =
      Map.of(
          2,
          "it, its interpreter or its loader does not exist in the sandbox",
          7,
          "its arguments and variables are too long",
          8,
          "it is not a program for this machine",
          13,
          "it or its interpreter may not be run there; list what lies in the workspace or a masked directory under <inputs> or <tools>, and keep sandbox.home off a noexec mount");

  private static final int LAUNCHER_FAILED = 125;
  private static final int KILLED_BY_SIGNAL = 128;

  private final SupervisedProcess.Ending process;
  private final @Nullable LauncherReport report;
  private final String tail;
  private final Machine machine;

  LauncherEnding(
      SupervisedProcess.Ending process,
      @Nullable LauncherReport report,
      String tail,
      Machine machine) {
    this.process = process;
    this.report = report;
    this.tail = tail;
    this.machine = machine;
  }

  /**
   * Without a report, the launcher's exit code is the command's, unless it tells of a breakdown.
   */
  boolean lostOnlyItsReport() throws IOException {
    return report == null
        && machine.usableHelpers() != null
        && process.exitCode() >= 0
        && process.exitCode() < KILLED_BY_SIGNAL
        && process.exitCode() != LAUNCHER_FAILED
        && !(process.exitCode() != 0 && tail.contains("bwrap:"));
  }

  /** Why the command has no exit code of its own. */
  Optional<String> whyCutShort(String program, long timeoutMillis, Level level) throws IOException {
    if (process.timedOut()) {
      return Optional.of(
          "it timed out after "
              + Words.duration(timeoutMillis)
              + " and was stopped. Raise <timeout> if it needs longer.");
    }
    if (process.stopped() || (report != null && report.wasStopped())) {
      return Optional.of("it was stopped by a signal before it had finished.");
    }
    if (report != null && report.startError() > 0) {
      return Optional.of(
          "%s could not be started: %s."
              .formatted(
                  program,
                  START_ERRORS.getOrDefault(report.startError(), "error " + report.startError())));
    }
    if (machine.usableHelpers() == null
        || (report == null ? lostOnlyItsReport() : report.exitCode() >= 0)) {
      return Optional.empty();
    }
    machine.forget();
    return Optional.of(
        "the %s sandbox broke down, which is not a failure of the command: %s. Build again, which probes the machine afresh, or run sandbox:doctor."
            .formatted(Words.label(level), breakdown()));
  }

  private String breakdown() {
    return report != null
        ? String.valueOf(report.breakdown())
        : tail.lines()
            .filter(line -> line.startsWith("bwrap:"))
            .findFirst()
            .orElse(
                "its launcher ended with code "
                    + process.exitCode()
                    + " and left no report; it was killed, or the disk is full");
  }
}
