package dev.buildsandbox.maven.surefire.dialect;

import java.util.Optional;
import java.util.stream.Stream;
import org.apache.maven.artifact.versioning.ComparableVersion;

/**
 * What a run of releases of Surefire and Failsafe have in common. Each starts at the version that
 * it names.
 */
public enum Dialect {
  SINCE_2_12_4("2.12.4", CommaEvents.WITH_JAVA_ESCAPES, CommandFormat.NUMBERED),
  SINCE_2_16("2.16", CommaEvents.WITH_HEX_ESCAPES, CommandFormat.NUMBERED),
  SINCE_2_20("2.20", CommaEvents.WITH_HEX_ESCAPES, CommandFormat.NUMBERED),
  SINCE_3_M4("3.0.0-M4", Base64Events.OF_M4, CommandFormat.NUMBERED),
  SINCE_3_M5("3.0.0-M5", Base64Events.OF_M5, CommandFormat.WORDS),
  SINCE_3_M6("3.0.0-M6", new FramedEvents(), CommandFormat.FRAMED);

  private final String first;

  @SuppressWarnings("ImmutableEnumChecker") // No format has a field that changes.
  private final EventFormat events;

  private final CommandFormat commands;

  Dialect(String first, EventFormat events, CommandFormat commands) {
    this.first = first;
    this.events = events;
    this.commands = commands;
  }

  /** Empty if the version is too old. */
  public static Optional<Dialect> of(String version) {
    return Stream.of(values())
        .filter(
            dialect ->
                new ComparableVersion(dialect.first).compareTo(new ComparableVersion(version)) <= 0)
        .reduce((older, newer) -> newer);
  }

  public EventFormat events() {
    return events;
  }

  public CommandFormat commands() {
    return commands;
  }

  /** Whether Surefire answers a JVM's last event, and keeps giving commands until then. */
  public boolean answersBye() {
    return compareTo(SINCE_2_20) >= 0;
  }

  /** Whether a JVM that is told the id of Maven's process runs {@code ps} every second, unasked. */
  public boolean watchesMaven() {
    return this == SINCE_2_20;
  }
}
