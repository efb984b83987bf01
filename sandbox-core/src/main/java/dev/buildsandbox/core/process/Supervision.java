package dev.buildsandbox.core.process;

/**
 * How a command's processes come to their end.
 *
 * @param graceMillis how long they get between TERM and KILL
 * @param handlerMillis the same, while one of them has a handler for the signal
 * @param leavesRunning whether they go on when the command ends by itself
 */
public record Supervision(long graceMillis, long handlerMillis, boolean leavesRunning) {
  public static final int DEFAULT_GRACE_MILLIS = 2000;
  public static final Supervision STRICT = new Supervision(DEFAULT_GRACE_MILLIS, 0, false);
}
