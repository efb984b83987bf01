package dev.buildsandbox.core.command;

import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.env.KnownTool;
import dev.buildsandbox.core.process.Supervision;
import dev.buildsandbox.core.step.Invocation;
import dev.buildsandbox.core.step.RunSetup;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * How a command's process is started, watched and stopped.
 *
 * @param timeoutMillis 0 for no limit
 * @param stopMillis how long it gets between TERM and KILL, if the user has said so
 * @param forceJava whether it is a Java launcher, whatever its name
 */
public record ProcessOptions(
    SortedSet<Integer> successCodes,
    long timeoutMillis,
    @Nullable Long stopMillis,
    Attendance attendance,
    boolean forceJava) {
  public static final ProcessOptions DEFAULT =
      new ProcessOptions(new TreeSet<>(Set.of(0)), 0, null, Attendance.CAPTURED, false);

  /** A plain build has no limit. This one is for a handler that never lets its process end. */
  private static final long HANDLER_MILLIS = 5 * 60 * 1000;

  /** How the build attends to the process. */
  public enum Attendance {
    CAPTURED,
    INHERIT_IO,
    ASYNC,
    /** In the background, and left running when the build ends. */
    DETACHED;

    public boolean isBackground() {
      return this == ASYNC || this == DETACHED;
    }
  }

  public ProcessOptions {
    if (stopMillis != null && stopMillis < 0) {
      throw new SandboxException(
          "<stopTimeout> is negative. Give milliseconds, or 0 to kill at once.");
    }
    if (timeoutMillis < 0) {
      throw new SandboxException("<timeout> is negative. Give milliseconds, or 0 for no limit.");
    }
  }

  public ProcessOptions captured() {
    return new ProcessOptions(
        successCodes, timeoutMillis, stopMillis, Attendance.CAPTURED, forceJava);
  }

  long graceMillis() {
    return stopMillis == null ? Supervision.DEFAULT_GRACE_MILLIS : stopMillis;
  }

  /**
   * Processes that may go on after the step also get the time for their signal handlers that a
   * plain build gives them.
   */
  Supervision supervision(RunSetup setup) {
    return new Supervision(
        graceMillis(),
        setup.leavesRunning() && stopMillis == null ? HANDLER_MILLIS : 0,
        setup.leavesRunning());
  }

  boolean isJava(Invocation invocation) {
    return forceJava || KnownTool.nameOf(invocation.name()).equals("java");
  }

  /** The executable for a worker or an image, which has a JDK of its own. */
  String nameElsewhere(Invocation invocation) {
    return isJava(invocation)
            && !forceJava
            && invocation.name().startsWith(System.getProperty("java.home"))
        ? "java"
        : invocation.name().strip();
  }
}
