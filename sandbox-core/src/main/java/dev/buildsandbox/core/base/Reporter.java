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
   */
  record Line(Kind kind, boolean isWarning, String topic, String text) {
    /** What a line is about. */
    public enum Kind {
      /** The step and its result. It is told again while the step is up to date. */
      MESSAGE,
      /** What has just happened to the user's own files. Even a quiet build tells it. */
      NOTICE,
      /**
       * The same as a message, of a step that has ended. Another module may be building by then.
       */
      AFTERWORD,
      /** How far some long work has come. */
      PROGRESS
    }

    public boolean isNotice() {
      return kind == Kind.NOTICE;
    }
  }

  void tell(Line line);

  default void info(String message) {
    tell(new Line(Line.Kind.MESSAGE, false, "", message));
  }

  default void warn(String message) {
    warnOnce("", message);
  }

  default void warnOnce(String topic, String message) {
    tell(new Line(Line.Kind.MESSAGE, true, topic, message));
  }

  default void warnOnce(String message) {
    warnOnce(message, message);
  }

  /** Tells what happened to the user's own files. */
  default void notice(String message, boolean isWarning) {
    tell(new Line(Line.Kind.NOTICE, isWarning, "", message));
  }

  /** Whether a person is watching, who wants to hear of long work sooner. */
  default boolean isInteractive() {
    return false;
  }
}
