package dev.buildsandbox.maven.surefire;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.buildsandbox.core.base.BlockStream;
import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.maven.surefire.dialect.Event;
import dev.buildsandbox.maven.surefire.dialect.EventFormat;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/**
 * Surefire's events in a form that suits any checkout: a row for each piece, with no lengths, so
 * that a path in it can be replaced. The system properties that the JVM was given are left out,
 * since they may hold passwords. A replay reports those of its own build, but for the ones that the
 * tests had cleared.
 */
final class EventLog {
  private static final char BYTES = 'B';
  private static final char TEXT = 'T';
  private static final char PRINTED = 'O';

  /** A list of the JVM's own properties starts, and holds until the next. */
  private static final char NEW_LIST = 'L';

  private static final char NAME = 'N';
  private static final char VALUE = 'V';

  /** A given property that the list lacks. It is named by a digest, in which nothing is masked. */
  private static final char CLEARED = 'X';

  /** All properties are reported here, each with this header. */
  private static final char PROPERTIES = 'P';

  private static final char COVERAGE = 'C';

  /** The events of the next JVM start. */
  private static final char NEXT_JVM = 'J';

  private EventLog() {}

  /** Writes the rows. */
  static final class Writer {
    private final OutputStream log;
    private final EventFormat format;
    private final Map<String, String> given;
    private Map<String, String> listed = Map.of();
    private Map<String, String> pending = new LinkedHashMap<>();
    private Set<String> listedCleared = Set.of();
    private Set<String> unreported;
    private String header = "";
    private boolean endsInNoise;

    Writer(OutputStream log, EventFormat format, Map<String, String> given) {
      this.format = format;
      this.log = log;
      this.given = asOctets(given);
      this.unreported = new TreeSet<>(this.given.keySet());
    }

    void add(Event event) throws IOException {
      if (event.type().equals(Event.PROPERTY)
          && event.fields().size() == 2
          && event.fields().get(0) instanceof Event.Text name
          && event.fields().get(1) instanceof Event.Text value) {
        if (!event.header().equals(header)) {
          flushProperties();
        }
        header = event.header();
        unreported.remove(name.octets());
        if (!value.octets().equals(given.get(name.octets()))) {
          pending.put(name.octets(), value.octets());
        }
        return;
      }
      flushProperties();
      row(BYTES, event.header());
      endsInNoise = event.type().isEmpty() && !event.header().endsWith("\n");
      for (Event.Piece field : event.fields()) {
        row(
            field instanceof Event.Text ? TEXT : field instanceof Event.Printed ? PRINTED : BYTES,
            field.octets());
      }
      if (!event.type().isEmpty() && !format.end().isEmpty()) {
        row(BYTES, format.end());
      }
    }

    /** Ends the events of one JVM. Those of the next get a writer of their own. */
    void endJvm() throws IOException {
      flushProperties();
      // The next event has to start a line.
      if (endsInNoise && !format.end().isEmpty()) {
        row(BYTES, "\n");
      }

      row(NEXT_JVM, "");
    }

    void addCoverage(String line) throws IOException {
      row(COVERAGE, line);
    }

    /** Surefire reports them all after each test class, and they seldom differ. */
    private void flushProperties() throws IOException {
      if (header.isEmpty()) {
        return;
      }
      if (!pending.equals(listed) || !unreported.equals(listedCleared)) {
        row(NEW_LIST, "");
        for (Map.Entry<String, String> property : pending.entrySet()) {
          row(NAME, property.getKey());
          row(VALUE, property.getValue());
        }
        for (String name : unreported) {
          row(CLEARED, digestOf(name));
        }
      }
      row(PROPERTIES, header);
      listed = pending;
      pending = new LinkedHashMap<>();
      listedCleared = unreported;
      unreported = new TreeSet<>(given.keySet());
      header = "";
    }

    /** An escape has a space on each side, so that a path beside it is still seen as one. */
    private void row(char kind, String octets) throws IOException {
      String escaped = octets.replace("\1", "\1e").replace("\0", "\1z").replace("\n", " \1n ");
      log.write((kind + " " + escaped + "\n").getBytes(ISO_8859_1));
    }
  }

  /** Takes the line that {@link Coverage#collect} gave. */
  interface CoverageSink {
    void restore(String line) throws IOException;
  }

  /** Stands for one JVM of the build that replays the events. */
  record Listener(OutputStream surefire, Map<String, String> given, CoverageSink coverage) {}

  /**
   * Takes the rows, and writes the events. If the run had more JVMs than there are listeners, they
   * take turns.
   */
  static final class Player extends BlockStream {
    private final EventFormat format;
    private final List<Listener> listeners;
    private final String farewell;
    private final Map<String, String> properties = new LinkedHashMap<>();
    private final Map<String, String> sent = new HashMap<>();
    private final StringBuilder held = new StringBuilder();
    private String name = "";
    private int jvm;

    /** The farewell is what each listener is sent last. */
    Player(EventFormat format, List<Listener> listeners, String farewell) {
      this.format = format;
      this.listeners =
          listeners.stream()
              .map(
                  listener ->
                      new Listener(
                          new BufferedOutputStream(listener.surefire, 32 * 1024),
                          asOctets(listener.given),
                          listener.coverage))
              .toList();
      this.farewell = farewell;
      startList();
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
      int searched = held.length();
      held.append(new String(bytes, offset, length, ISO_8859_1));
      int start = 0;
      for (int end = held.indexOf("\n", searched); end >= 0; end = held.indexOf("\n", start)) {
        play(
            held.charAt(start),
            held.substring(start + 2, end)
                .replace(" \1n ", "\n")
                .replace("\1z", "\0")
                .replace("\1e", "\1"));
        start = end + 1;
      }
      held.delete(0, start);
    }

    @Override
    public void close() throws IOException {
      for (Listener listener : listeners) {
        try (OutputStream surefire = listener.surefire) {
          surefire.write(farewell.getBytes(ISO_8859_1));
        }
      }
    }

    private Listener listener() {
      return listeners.get(jvm % listeners.size());
    }

    private void startList() {
      properties.clear();
      properties.putAll(listener().given);
    }

    private void play(char kind, String octets) throws IOException {
      switch (kind) {
        case BYTES -> send(octets);
        case TEXT -> send(format.write(new Event.Text(octets)));
        case PRINTED -> send(format.write(new Event.Printed(octets)));
        case NEXT_JVM -> {
          jvm++;
          sent.clear();
          startList();
        }
        case NEW_LIST -> startList();
        case NAME -> name = octets;
        case VALUE -> properties.put(name, octets);
        case CLEARED -> properties.keySet().removeIf(key -> digestOf(key).equals(octets));
        case PROPERTIES -> sendProperties(octets);
        case COVERAGE -> listener().coverage.restore(octets);
        default -> throw new IOException("the stored events of the tests are damaged");
      }
    }

    /** Surefire remembers them from one test class to the next, and takes long to decode them. */
    private void sendProperties(String header) throws IOException {
      for (Map.Entry<String, String> property : properties.entrySet()) {
        if (!property.getValue().equals(sent.put(property.getKey(), property.getValue()))) {
          send(
              header
                  + format.write(new Event.Text(property.getKey()))
                  + format.write(new Event.Text(property.getValue()))
                  + format.end());
        }
      }
    }

    private void send(String octets) throws IOException {
      listener().surefire.write(octets.getBytes(ISO_8859_1));
    }
  }

  private static String digestOf(String octets) {
    return Digest.of(octets.getBytes(ISO_8859_1)).hex();
  }

  private static Map<String, String> asOctets(Map<String, String> texts) {
    Map<String, String> octets = new LinkedHashMap<>();
    texts.forEach(
        (name, value) ->
            octets.put(
                new String(name.getBytes(UTF_8), ISO_8859_1),
                new String(value.getBytes(UTF_8), ISO_8859_1)));
    return octets;
  }
}
