package dev.buildsandbox.core.base;

/** Receives the lines meant for the user. */
public interface Reporter {
  Reporter SILENT =
      new Reporter() {
        @Override
        public void tell(Line line) {}
      };

  /**
   * One message.
   *
   * @param topic a reporter that knows its build gives one warning on it; empty for none
   * @param isNotice whether even a quiet build must tell it
   */
  record Line(boolean isWarning, String topic, boolean isNotice, String text) {}

  void tell(Line line);

  default void info(String message) {
    tell(new Line(false, "", false, message));
  }

  default void warn(String message) {
    warnOnce("", message);
  }

  default void warnOnce(String topic, String message) {
    tell(new Line(true, topic, false, message));
  }

  default void warnOnce(String message) {
    warnOnce(message, message);
  }

  /** For what happened to the user's own files. */
  default void notice(String message, boolean isWarning) {
    tell(new Line(isWarning, "", true, message));
  }

  /** Whether a person is watching, who wants to hear of long work sooner. */
  default boolean isInteractive() {
    return false;
  }
}
