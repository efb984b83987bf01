package dev.buildsandbox.maven.surefire.dialect;

/**
 * Something that Surefire tells a JVM.
 *
 * @param argument the name of a class to run, or the way to shut down
 * @param octets the whole command, with a character for each byte
 */
public record Command(Kind kind, String argument, String octets) {
  /** In the order of the numbers that older releases give them. */
  public enum Kind {
    RUN_TESTCLASS,
    TESTSET_FINISHED,
    SKIP_SINCE_NEXT_TEST,
    SHUTDOWN,
    NOOP,
    BYE_ACK,
    UNKNOWN
  }
}
