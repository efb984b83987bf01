package dev.buildsandbox.maven.surefire.dialect;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The events of 3.0.0-M4 and M5. Each is a line of a header and fields in Base64, with colons
 * between them.
 */
final class Base64Events implements EventFormat {
  static final Base64Events OF_M4 = new Base64Events(":maven:surefire:std:out:", "");
  static final Base64Events OF_M5 = new Base64Events(":maven-surefire-event:", ":");

  private static final String NULL = "-";
  private static final int METHOD_FIELD = 2;
  private static final int ELAPSED_FIELD = 6;

  private final String magic;
  private final String afterLastField;
  private final Pattern pattern;

  private Base64Events(String magic, String afterLastField) {
    this.magic = magic;
    this.afterLastField = afterLastField;
    this.pattern =
        Pattern.compile(
            "(" + magic + "([a-z-]+)(?::[a-z]+-[a-z-]+)?(?::UTF-8)?)(|:.*)" + afterLastField);
  }

  @Override
  public Iterator<Event> read(ByteBuffer stream) {
    return new EventLines(stream, magic, this::parse);
  }

  @Override
  public String write(Event.Piece field) {
    return field instanceof Event.Bytes
        ? field.octets()
        : ":" + Base64.getEncoder().encodeToString(field.octets().getBytes(ISO_8859_1));
  }

  @Override
  public String end() {
    return afterLastField + "\n";
  }

  @Override
  public String signal(String type) {
    return magic + type + end();
  }

  private Optional<Event> parse(String line) {
    Matcher event = pattern.matcher(line);
    if (!event.matches()) {
      return Optional.empty();
    }
    String type = requireNonNull(event.group(2));
    String[] parts = requireNonNull(event.group(3)).split(":", -1);
    List<Event.Piece> fields = new ArrayList<>();
    for (int i = 1; i < parts.length; i++) {
      boolean isNumber = fields.size() == ELAPSED_FIELD && type.startsWith("test");
      fields.add(
          isNumber || parts[i].equals(NULL) ? new Event.Bytes(":" + parts[i]) : decoded(parts[i]));
    }
    String test =
        Event.endsATest(type) ? Event.nameOf(textOf(fields, 0), textOf(fields, METHOD_FIELD)) : "";
    return Optional.of(new Event(type, requireNonNull(event.group(1)), fields, test, false));
  }

  private static Event.Piece decoded(String field) {
    try {
      return new Event.Text(new String(Base64.getDecoder().decode(field), ISO_8859_1));
    } catch (IllegalArgumentException mixedWithOtherOutput) {
      return new Event.Bytes(":" + field);
    }
  }

  private static String textOf(List<Event.Piece> fields, int index) {
    return index < fields.size() && fields.get(index) instanceof Event.Text text
        ? text.octets()
        : "";
  }
}
