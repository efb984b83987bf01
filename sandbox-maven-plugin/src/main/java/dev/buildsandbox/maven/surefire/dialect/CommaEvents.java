package dev.buildsandbox.maven.surefire.dialect;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Map.entry;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The events up to 3.0.0-M3. Each is a line of a code, a channel and escaped fields, with commas
 * between them.
 */
final class CommaEvents implements EventFormat {
  /** Up to 2.15, the escapes are those of Java's strings. */
  static final CommaEvents WITH_JAVA_ESCAPES = new CommaEvents("u", 4);

  static final CommaEvents WITH_HEX_ESCAPES = new CommaEvents("", 2);

  private static final Pattern HEADER = Pattern.compile("[0-9A-Z],\\p{XDigit}+(?=,)");
  private static final Map<Character, String> TYPES =
      Map.ofEntries(
          entry('1', "testset-starting"),
          entry('2', "testset-completed"),
          entry('3', "std-out-stream"),
          entry('4', "std-err-stream"),
          entry('5', "test-starting"),
          entry('6', "test-succeeded"),
          entry('7', "test-error"),
          entry('8', "test-failed"),
          entry('9', "test-skipped"),
          entry('D', "console-debug-log"),
          entry('G', "test-assumption-failure"),
          entry('H', "console-info-log"),
          entry('I', Event.PROPERTY),
          entry('N', Event.NEXT_TEST),
          entry('S', "stop-on-next-test"),
          entry('W', "console-warning-log"),
          entry('X', "console-error-log"),
          entry('Z', Event.BYE));
  private static final int DIGITS_OF_A_CHARACTER = 4;

  /** What stands between a backslash and the digits. */
  private final String mark;

  private final int digitsOfAByte;

  private CommaEvents(String mark, int digitsOfAByte) {
    this.mark = mark;
    this.digitsOfAByte = digitsOfAByte;
  }

  @Override
  public Iterator<Event> read(ByteBuffer stream) {
    return new EventLines(stream, "", this::parse);
  }

  @Override
  public String write(Event.Piece field) {
    if (field instanceof Event.Text) {
      return ","
          + escaped(new String(field.octets().getBytes(ISO_8859_1), UTF_8), DIGITS_OF_A_CHARACTER);
    }
    return field instanceof Event.Printed
        ? "," + escaped(field.octets(), digitsOfAByte)
        : field.octets();
  }

  @Override
  public String end() {
    return "\n";
  }

  @Override
  public String signal(String type) {
    return type.equals(Event.BYE) ? "Z,0,BYE!\n" : "N,0,want more!\n";
  }

  private Optional<Event> parse(String line) {
    Matcher header = HEADER.matcher(line);
    String type = header.lookingAt() ? TYPES.get(line.charAt(0)) : null;
    try {
      return type == null
          ? Optional.empty()
          : Optional.of(
              type.startsWith("std-") ? printed(type, line) : withTexts(type, line, header.end()));
    } catch (IllegalArgumentException | IndexOutOfBoundsException brokenEscape) {
      return Optional.of(new Event("damaged", line, List.of(), "", false));
    }
  }

  /** Later releases have the name of a charset before the bytes. */
  private Event printed(String type, String line) {
    int comma = line.lastIndexOf(',');
    StringBuilder octets = new StringBuilder();
    // Java's escapes give a byte the sign that it has in Java.
    unescaped(line.substring(comma + 1), digitsOfAByte)
        .chars()
        .forEach(unit -> octets.append((char) (unit & 0xff)));
    return new Event(
        type, line.substring(0, comma), List.of(new Event.Printed(octets.toString())), "", false);
  }

  private Event withTexts(String type, String line, int headerLength) {
    List<Event.Piece> fields = new ArrayList<>();
    for (String field : line.substring(headerLength + 1).split(",", -1)) {
      fields.add(
          new Event.Text(
              new String(unescaped(field, DIGITS_OF_A_CHARACTER).getBytes(UTF_8), ISO_8859_1)));
    }
    String test =
        Event.endsATest(type) ? Event.nameOf(fields.get(0).octets(), fields.get(1).octets()) : "";
    return new Event(type, line.substring(0, headerLength), fields, test, false);
  }

  private String escaped(String text, int digits) {
    StringBuilder field = new StringBuilder();
    for (int i = 0; i < text.length(); i++) {
      char unit = text.charAt(i);
      if (unit < ' ' || unit > '~' || unit == '\\' || unit == ',') {
        field
            .append('\\')
            .append(mark)
            .append(HexFormat.of().withUpperCase().toHexDigits(unit, digits));
      } else {
        field.append(unit);
      }
    }
    return field.toString();
  }

  private String unescaped(String field, int digits) {
    StringBuilder text = new StringBuilder();
    int at = 0;
    while (at < field.length()) {
      char unit = field.charAt(at++);
      if (unit != '\\') {
        text.append(unit);
      } else if (field.startsWith(mark, at)) {
        at += mark.length() + digits;
        text.append((char) HexFormat.fromHexDigits(field, at - digits, at));
      } else {
        char letter = field.charAt(at++);
        text.append(letter == '/' ? "/" : ("\\" + letter).translateEscapes());
      }
    }
    return text.toString();
  }
}
