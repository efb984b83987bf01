package dev.buildsandbox.core.step;

import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.env.KnownTool;
import java.nio.file.Path;
import java.util.List;
import java.util.SortedSet;
import org.jspecify.annotations.Nullable;

/**
 * The program to run.
 *
 * @param executable a path, or a name to look up on {@code PATH}
 * @param timeoutMillis 0 for no limit
 * @param stopMillis how long it gets between TERM and KILL, if the user has said so
 * @param classpath the entries that the arguments name, which count as inputs
 */
public record Command(
    String executable,
    List<String> arguments,
    Path workingDirectory,
    SortedSet<Integer> successCodes,
    long timeoutMillis,
    @Nullable Long stopMillis,
    @Nullable Path outputFile,
    List<Path> classpath,
    Attendance attendance,
    boolean forceJava) {
  public static final int DEFAULT_STOP_MILLIS = 2000;

  /** As the output file, on any system. It is never opened. */
  public static final Path DISCARD = Path.of("/dev/null");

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

  public Command {
    if (executable.isBlank()) {
      throw new SandboxException(
          "there is nothing to run. Set <executable>, or -Dexec.executable on the command line.");
    }
    if (stopMillis != null && stopMillis < 0) {
      throw new SandboxException(
          "<stopTimeout> is negative. Give milliseconds, or 0 to kill at once.");
    }
    if (timeoutMillis < 0) {
      throw new SandboxException("<timeout> is negative. Give milliseconds, or 0 for no limit.");
    }
  }

  public long graceMillis() {
    return stopMillis == null ? DEFAULT_STOP_MILLIS : stopMillis;
  }

  /** The executable for a worker or an image, which has a JDK of its own. */
  public String nameElsewhere() {
    return isJava() && !forceJava && executable.startsWith(System.getProperty("java.home"))
        ? "java"
        : executable.strip();
  }

  public boolean isJava() {
    return forceJava || KnownTool.nameOf(executable).equals("java");
  }

  void requireCaptured(String other) {
    if (attendance != Attendance.CAPTURED) {
      throw new SandboxException(
          (attendance.isBackground()
                      ? "<async> cannot be combined with %s, because outputs are collected when the command ends."
                      : "<inheritIo> cannot be combined with %s, because the cache cannot tell what is typed at the terminal.")
                  .formatted(other)
              + " Remove one or the other.");
    }
  }
}
