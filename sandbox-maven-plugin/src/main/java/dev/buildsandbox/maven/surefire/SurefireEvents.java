package dev.buildsandbox.maven.surefire;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * Reads the events that a JVM of Surefire 3 writes to its standard output. Each is a header and
 * some fields, of which the texts have their lengths before them. Strings here have a character for
 * each byte.
 */
final class SurefireEvents {
  private static final String MAGIC = ":maven-surefire-event:";
  private static final String CHARSET = "\5:UTF-8:";
  private static final int MAX_HEADER = 64;

  /** A piece of the stream. */
  sealed interface Piece {}

  /** What is passed on as it is: a header, a number, or what the JVM printed past Surefire. */
  record Bytes(String octets) implements Piece {}

  record Text(String octets) implements Piece {
    /** The text with its length before it. */
    String framed() {
      return new String(ByteBuffer.allocate(4).putInt(octets.length()).array(), ISO_8859_1)
          + ":"
          + octets
          + ":";
    }
  }

  /** The type is empty for what is no event. */
  record Event(String type, String header, List<Piece> fields) {
    boolean isRerun() {
      return header.contains(":rerun-test-after-failure:");
    }
  }

  private final ByteBuffer stream;
  private int at;

  SurefireEvents(ByteBuffer stream) {
    this.stream = stream;
  }

  boolean hasNext() {
    return at < stream.limit();
  }

  Event next() {
    int start = at;
    int type = at + MAGIC.length() + 2;
    int end = has(MAGIC, at) && has(":", type - 1) ? type + (stream.get(type - 2) & 0xff) : -1;
    if (end < 0 || !has(":", end)) {
      do {
        at++;
      } while (hasNext() && !has(MAGIC, at));
      return new Event("", text(start, at), List.of());
    }
    at = end + 1;
    for (int ahead = at; ahead < at + MAX_HEADER && !has(MAGIC, ahead); ahead++) {
      if (has(CHARSET, ahead)) {
        at = ahead + CHARSET.length();
        return new Event(text(type, end), text(start, at), fields());
      }
    }
    return new Event(text(type, end), text(start, at), List.of());
  }

  private List<Piece> fields() {
    List<Piece> fields = new ArrayList<>();
    while (hasNext() && !has(MAGIC, at)) {
      long length = has(":", at + 4) ? stream.getInt(at) : -1;
      int number = has("\0:", at) ? 2 : has("\377", at) && has(":", at + 5) ? 6 : 0;
      if (length >= 0 && at + 5 + length < stream.limit() && has(":", at + 5 + (int) length)) {
        fields.add(new Text(text(at + 5, at + 5 + (int) length)));
        at += (int) length + 6;
      } else if (number > 0) {
        fields.add(new Bytes(text(at, at + number)));
        at += number;
      } else {
        break;
      }
    }
    return fields;
  }

  private boolean has(String expected, int from) {
    for (int i = 0; i < expected.length(); i++) {
      if (from + i >= stream.limit() || (stream.get(from + i) & 0xff) != expected.charAt(i)) {
        return false;
      }
    }
    return true;
  }

  private String text(int from, int to) {
    byte[] bytes = new byte[to - from];
    stream.get(from, bytes);
    return new String(bytes, ISO_8859_1);
  }
}
