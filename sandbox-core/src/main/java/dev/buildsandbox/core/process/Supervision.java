package dev.buildsandbox.core.process;

import dev.buildsandbox.core.step.Command;
import dev.buildsandbox.core.step.Mode;

/**
 * How a command's processes come to their end.
 *
 * @param graceMillis how long they get between TERM and KILL
 * @param handlerMillis the same, while one of them has a handler for the signal
 * @param leavesRunning whether they go on when the command ends by itself
 */
public record Supervision(long graceMillis, long handlerMillis, boolean leavesRunning) {
  public static final Supervision STRICT = new Supervision(Command.DEFAULT_STOP_MILLIS, 0, false);

  /** A plain build has no limit. This one is for a handler that never lets its process end. */
  private static final long HANDLER_MILLIS = 5 * 60 * 1000;

  /** Without declarations, they are treated as a plain build would treat them. */
  public static Supervision of(Command command, Mode mode) {
    boolean isPlain = !mode.hasDeclarations();
    return new Supervision(
        command.graceMillis(),
        isPlain && command.stopMillis() == null ? HANDLER_MILLIS : 0,
        isPlain);
  }
}
