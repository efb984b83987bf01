package dev.buildsandbox.maven.surefire.dialect;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.ByteBuffer;
import java.util.HashSet;
import java.util.Iterator;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/**
 * Reads events that are lines. They do not say that a test is run again, which shows in that it has
 * failed before.
 */
final class EventLines implements Iterator<Event> {
  private final ByteBuffer stream;
  private final String start;
  private final Function<String, Optional<Event>> parser;
  private final Set<String> failed = new HashSet<>();
  private String rest = "";

  /**
   * @param start marks an event that follows other output on its line; empty if Surefire would not
   *     see one there
   * @param parser takes a line without its end
   */
  EventLines(ByteBuffer stream, String start, Function<String, Optional<Event>> parser) {
    this.stream = stream;
    this.start = start;
    this.parser = parser;
  }

  @Override
  public boolean hasNext() {
    return !rest.isEmpty() || stream.hasRemaining();
  }

  @Override
  public Event next() {
    String line = rest.isEmpty() ? readLine() : rest;
    int noise = Math.max(0, line.indexOf(start));
    rest = noise > 0 ? line.substring(noise) : "";
    if (noise > 0 || !line.endsWith("\n")) {
      return Event.noise(line.substring(0, line.length() - rest.length()));
    }
    return parser
        .apply(line.substring(0, line.length() - 1))
        .map(this::markingReruns)
        .orElseGet(() -> Event.noise(line));
  }

  private Event markingReruns(Event event) {
    boolean isRerun = Event.endsATest(event.type()) && failed.contains(event.test());
    if (event.isFailure()) {
      failed.add(event.test());
    }
    return new Event(event.type(), event.header(), event.fields(), event.test(), isRerun);
  }

  /** Surefire ends a line at a carriage return too, as a progress bar prints one. */
  private String readLine() {
    int end = stream.position();
    while (end < stream.limit() - 1 && stream.get(end) != '\n' && stream.get(end) != '\r') {
      end++;
    }
    byte[] line = new byte[end + 1 - stream.position()];
    stream.get(line);
    return new String(line, ISO_8859_1);
  }
}
