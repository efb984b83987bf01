package dev.buildsandbox.core.trace;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a step did with files and the network.
 *
 * @param source null if nothing was recorded
 * @param contact the first one that it made
 */
public record FileTrace(
    @Nullable Source source,
    Optional<BlindSpot> blindSpot,
    Optional<OutsideContact> contact,
    List<Connection> connections,
    List<PortUse> ports,
    Set<Event> events) {
  /** Gives the accesses, each after those to the directories above it. */
  public interface Source {
    void forEach(Visitor visitor) throws IOException;

    /** Holds what files held before the step changed them, if it changed any. */
    default Optional<Path> copies() {
      return Optional.empty();
    }
  }

  /** Takes one access at a time. */
  public interface Visitor {
    void visit(PathAccess access) throws IOException;
  }

  /**
   * A use of the network.
   *
   * @param command the command line of the process that made it
   * @param lookedUp the host name, if it was only part of the C library's look-up of that
   */
  public record Connection(String address, String command, Optional<String> lookedUp) {
    private static Connection of(LauncherReport.Note note) {
      String[] parts = note.what().split("\t", 2);
      return new Connection(
          parts[0],
          note.detail().strip(),
          Optional.of(parts).filter(both -> both.length > 1).map(both -> both[1]));
    }
  }

  /** A port of this machine that the step wanted for a server, or at which it found none. */
  public record PortUse(int port, boolean wasTaken) {}

  /** Something that happened at least once in the run. */
  public enum Event {
    /** It tried to reach more than a server of its own, or was refused a socket. */
    WANTED_NETWORK('W'),
    WANTED_USER_NAMESPACE('U'),
    /** Being traced made one of its writes end early. */
    WRITE_CUT_SHORT('D'),
    /** A JVM went through all processes, as it does to find its own children. */
    LISTED_PROCESSES('Q');

    private final char tag;

    Event(char tag) {
      this.tag = tag;
    }
  }

  private static final int BLOCK_BYTES = 64 * 1024;

  public static FileTrace unobserved(String why) {
    return new FileTrace(
        null,
        Optional.of(new BlindSpot(BlindSpot.Cause.NOT_WATCHED, why)),
        Optional.empty(),
        List.of(),
        List.of(),
        Set.of());
  }

  /**
   * Makes the trace of a step that the launcher did not trace. The accesses must be all that it
   * made.
   */
  public static FileTrace of(List<PathAccess> accesses, List<Connection> connections) {
    List<PathAccess> sorted =
        accesses.stream().sorted(Comparator.comparing(PathAccess::path)).toList();
    Source source =
        visitor -> {
          for (PathAccess access : sorted) {
            visitor.visit(access);
          }
        };
    return new FileTrace(
        source, Optional.empty(), Optional.empty(), connections, List.of(), Set.of());
  }

  public static FileTrace of(LauncherReport report, Path file) {
    long gap = report.number('F');
    if (gap < 0 || gap >= BlindSpot.Cause.values().length) {
      return unobserved("the list of its files could not be written");
    }
    Set<Event> events = EnumSet.allOf(Event.class);
    events.removeIf(event -> !report.has(event.tag));
    return new FileTrace(
        Files.isRegularFile(file, NOFOLLOW_LINKS) ? new TraceFile(file) : null,
        gap == 0
            ? Optional.empty()
            : Optional.of(
                new BlindSpot(
                    List.of(BlindSpot.Cause.values()).get((int) gap), report.subjects('F').get(0))),
        report.subjects('C').stream()
            .findFirst()
            .map(
                subject ->
                    new OutsideContact(
                        List.of(OutsideContact.Kind.values()).get((int) report.number('C')),
                        subject)),
        report.all('N').stream().map(Connection::of).toList(),
        report.all('T').stream()
            .map(note -> new PortUse(Integer.parseInt(note.detail()), !note.what().isEmpty()))
            .toList(),
        events);
  }

  /** Gives what counts of an access, or null if nothing does. */
  public interface Filter {
    @Nullable PathAccess apply(PathAccess access);
  }

  public FileTrace filtered(Filter filter) {
    FileTrace whole = this;
    Source rest =
        new Source() {
          @Override
          public void forEach(Visitor visitor) throws IOException {
            whole.forEach(
                access -> {
                  PathAccess kept = filter.apply(access);
                  if (kept != null) {
                    visitor.visit(kept);
                  }
                });
          }

          @Override
          public Optional<Path> copies() {
            return whole.copies();
          }
        };
    return new FileTrace(
        source == null ? null : rest, blindSpot, contact, connections, ports, events);
  }

  public boolean isComplete() {
    return blindSpot.isEmpty();
  }

  /** The blind spot in words. */
  public Optional<String> gap() {
    return blindSpot.map(BlindSpot::describe);
  }

  public boolean has(Event event) {
    return events.contains(event);
  }

  public Optional<Path> copies() {
    return source == null ? Optional.empty() : source.copies();
  }

  /** Writes what a file held, or where a link led, before the step changed it. */
  public void write(PathAccess.Copy copy, OutputStream target) throws IOException {
    if (copy.size() == 0) {
      return;
    }
    try (InputStream copies =
        Files.newInputStream(
            copies().orElseThrow(() -> new NoSuchFileException("the copies of the trace")))) {
      copies.skipNBytes(copy.offset());
      for (long left = copy.size(); left > 0; left -= BLOCK_BYTES) {
        target.write(copies.readNBytes((int) Math.min(left, BLOCK_BYTES)));
      }
    }
  }

  public void forEach(Visitor visitor) throws IOException {
    if (source != null) {
      source.forEach(visitor);
    }
  }
}
