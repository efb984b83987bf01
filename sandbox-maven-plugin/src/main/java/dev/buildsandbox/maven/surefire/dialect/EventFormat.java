package dev.buildsandbox.maven.surefire.dialect;

import java.nio.ByteBuffer;
import java.util.Iterator;

/**
 * How a JVM writes its events to the standard output. Strings here have a character for each byte.
 */
public interface EventFormat {
  Iterator<Event> read(ByteBuffer stream);

  /** The field as it follows a header or another field. */
  String write(Event.Piece field);

  /** What follows the last field of an event. */
  String end();

  /** A whole event of a type that has no fields: {@link Event#NEXT_TEST} or {@link Event#BYE}. */
  String signal(String type);
}
