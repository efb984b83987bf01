package dev.buildsandbox.core.trace;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.env.Value;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What the launcher saw: records of a tag and two texts, as report.h describes. */
public record LauncherReport(List<Note> notes) {
  private static final int MAX_BYTES = 32 * 1024 * 1024;

  /** One record. */
  public record Note(char tag, String what, String detail) {}

  /** Null unless the launcher wrote the report to its end. */
  public static @Nullable LauncherReport read(Path file) throws IOException {
    if (!Files.isRegularFile(file, NOFOLLOW_LINKS) || Files.size(file) > MAX_BYTES) {
      return null;
    }
    return parse(Files.readAllBytes(file));
  }

  public static @Nullable LauncherReport parse(byte[] bytes) {
    String text = new String(bytes, ISO_8859_1);
    if (!text.startsWith("V\0" + "1\0") || !text.endsWith("\0Z\0\0")) {
      return null;
    }
    List<Note> notes = new ArrayList<>();
    for (int at = 0; at < text.length(); ) {
      int middle = text.indexOf('\0', at);
      int end = text.indexOf('\0', middle + 1);
      if (middle <= at || end < 0) {
        return null;
      }
      notes.add(
          new Note(
              text.charAt(at),
              new Value(text.substring(at + 1, middle)).text(),
              new Value(text.substring(middle + 1, end)).text()));
      at = end + 1;
    }
    return new LauncherReport(notes);
  }

  List<Note> all(char tag) {
    return notes.stream().filter(note -> note.tag() == tag).toList();
  }

  boolean has(char tag) {
    return !all(tag).isEmpty();
  }

  List<String> subjects(char tag) {
    return all(tag).stream().map(Note::what).toList();
  }

  /** The number in the record with this tag, or -1. */
  long number(char tag) {
    List<Note> tagged = all(tag);
    try {
      return tagged.size() == 1 ? Long.parseLong(tagged.get(0).detail()) : -1;
    } catch (NumberFormatException e) {
      return -1;
    }
  }

  /** Negative if the command never ran. */
  public int exitCode() {
    return (int) number('X');
  }

  /** The error number if the program could not be started, else negative. */
  public int startError() {
    return (int) number('E');
  }

  public boolean wasStopped() {
    return has('S');
  }

  /** Whether the launcher could not write its list of files, or a copy of one. */
  public boolean lostAFile() {
    return has('L');
  }

  public boolean hasTrace() {
    return has('F');
  }

  /** Whether an observed thread has started a process. */
  public boolean sawAProcess() {
    return has('I');
  }

  /** Some bytes of a file that were read, up to and without the end. */
  public record Range(long start, long end) {}

  /** What was read of each jar whose reads were watched. */
  public Map<Path, List<Range>> ranges() {
    Map<Path, List<Range>> ranges = new HashMap<>();
    for (Note note : all('J')) {
      List<String> ends = Words.split(note.detail(), " ");
      ranges
          .computeIfAbsent(Path.of(note.what()), jar -> new ArrayList<>())
          .add(new Range(Long.parseLong(ends.get(0)), Long.parseLong(ends.get(1))));
    }
    return ranges;
  }

  public boolean leftRunning() {
    return has('R');
  }

  /** Why the launcher gave up before the command, if it did. */
  public @Nullable String breakdown() {
    List<Note> failures = all('B');
    return failures.isEmpty()
        ? null
        : failures.get(0).what() + " failed with error " + failures.get(0).detail();
  }

  /**
   * The version of Landlock's interface that the kernel has. Negative unless Landlock was applied.
   */
  public long landlockVersion() {
    return number('K');
  }
}
