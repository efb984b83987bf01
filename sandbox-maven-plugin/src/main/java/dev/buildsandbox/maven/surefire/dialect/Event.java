package dev.buildsandbox.maven.surefire.dialect;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;

/**
 * Something that a JVM tells Surefire. Strings here have a character for each byte.
 *
 * @param type as Surefire 3 calls it; empty for what the JVM printed past Surefire, which is all in
 *     the header
 * @param test the class and the method, if the event ends a test
 */
public record Event(String type, String header, List<Piece> fields, String test, boolean isRerun) {
  public static final String NEXT_TEST = "next-test";
  public static final String BYE = "bye";
  public static final String PROPERTY = "sys-prop";

  /** A field of an event. */
  public sealed interface Piece {
    String octets();
  }

  /** What is passed on as it is, such as a number. */
  public record Bytes(String octets) implements Piece {}

  /** A text in UTF-8, free of the dialect's escapes. */
  public record Text(String octets) implements Piece {}

  /** What a test printed, in a dialect that takes it for bytes and not for text. */
  public record Printed(String octets) implements Piece {}

  static Event noise(String octets) {
    return new Event("", octets, List.of(), "", false);
  }

  static boolean endsATest(String type) {
    return type.startsWith("test-") && !type.equals("test-starting");
  }

  public boolean isFailure() {
    return type.equals("test-failed") || type.equals("test-error");
  }

  static String nameOf(String testClass, String method) {
    return new String(
        (testClass + (method.isEmpty() ? "" : "#" + method)).getBytes(ISO_8859_1), UTF_8);
  }
}
