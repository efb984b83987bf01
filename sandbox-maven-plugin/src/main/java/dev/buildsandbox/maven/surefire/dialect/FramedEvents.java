package dev.buildsandbox.maven.surefire.dialect;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;

/**
 * The events from 3.0.0-M6 on. Each is a header and some fields, of which the texts have their
 * lengths before them.
 */
final class FramedEvents implements EventFormat {
  private static final String MAGIC = ":maven-surefire-event:";
  private static final String CHARSET = "\5:UTF-8:";
  private static final String NULL = "\0";
  private static final int MAX_HEADER = 64;

  /** The method is counted back from the elapsed time, since releases add fields before it. */
  private static final int METHOD_BEFORE_TIME = 4;

  @Override
  public Iterator<Event> read(ByteBuffer stream) {
    return new Reader(stream);
  }

  @Override
  public String write(Event.Piece field) {
    String octets = field.octets();
    return field instanceof Event.Bytes
        ? octets
        : new String(ByteBuffer.allocate(4).putInt(octets.length()).array(), ISO_8859_1)
            + ":"
            + octets
            + ":";
  }

  @Override
  public String end() {
    return "";
  }

  @Override
  public String signal(String type) {
    return MAGIC + (char) type.length() + ":" + type + ":";
  }

  private static Event eventOf(String type, String header, List<Event.Piece> fields) {
    String test = "";
    if (Event.endsATest(type)) {
      List<String> texts =
          fields.stream()
              .takeWhile(Event.Text.class::isInstance)
              .map(text -> text.octets().equals(NULL) ? "" : text.octets())
              .toList();
      test =
          texts.isEmpty()
              ? ""
              : Event.nameOf(
                  texts.get(0), texts.get(Math.max(0, texts.size() - METHOD_BEFORE_TIME)));
    }
    return new Event(type, header, fields, test, header.contains(":rerun-test-after-failure:"));
  }

  private static final class Reader implements Iterator<Event> {
    private final ByteBuffer stream;
    private int at;

    Reader(ByteBuffer stream) {
      this.stream = stream;
    }

    @Override
    public boolean hasNext() {
      return at < stream.limit();
    }

    @Override
    public Event next() {
      int start = at;
      int type = at + MAGIC.length() + 2;
      int end = has(MAGIC, at) && has(":", type - 1) ? type + (stream.get(type - 2) & 0xff) : -1;
      if (end < 0 || !has(":", end)) {
        do {
          at++;
        } while (hasNext() && !has(MAGIC, at));
        return Event.noise(text(start, at));
      }
      at = end + 1;
      for (int ahead = at; ahead < at + MAX_HEADER && !has(MAGIC, ahead); ahead++) {
        if (has(CHARSET, ahead)) {
          at = ahead + CHARSET.length();
          return eventOf(text(type, end), text(start, at), fields());
        }
      }
      return eventOf(text(type, end), text(start, at), List.of());
    }

    private List<Event.Piece> fields() {
      List<Event.Piece> fields = new ArrayList<>();
      while (hasNext() && !has(MAGIC, at)) {
        long length = has(":", at + 4) ? stream.getInt(at) : -1;
        int number = has("\0:", at) ? 2 : has("\377", at) && has(":", at + 5) ? 6 : 0;
        if (length >= 0 && at + 5 + length < stream.limit() && has(":", at + 5 + (int) length)) {
          fields.add(new Event.Text(text(at + 5, at + 5 + (int) length)));
          at += (int) length + 6;
        } else if (number > 0) {
          fields.add(new Event.Bytes(text(at, at + number)));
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
}
