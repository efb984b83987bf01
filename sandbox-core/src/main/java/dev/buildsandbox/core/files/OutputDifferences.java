package dev.buildsandbox.core.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.buildsandbox.core.base.Words;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Names each output that differs between two runs. */
public final class OutputDifferences {
  private static final int CONTEXT_BYTES = 30;

  /** Says how the content of a file differs. */
  public interface ContentComparison {
    String describe(String path) throws IOException;
  }

  private OutputDifferences() {}

  /** Quotes the place where two files first differ. The files of both runs must be at hand. */
  public static ContentComparison quoting(Path firstRoot, Path secondRoot) {
    return path -> inContent(firstRoot.resolve(path), secondRoot.resolve(path));
  }

  public static List<Difference> between(
      Collection<Entry> first, Collection<Entry> second, ContentComparison contents)
      throws IOException {
    List<Difference> differences = new ArrayList<>();
    Map<String, Entry> remaining =
        first.stream().collect(Collectors.toMap(Entry::path, entry -> entry));
    for (Entry after : second) {
      Entry before = remaining.remove(after.path());
      if (before == null) {
        differences.add(new Difference(after.path(), "only in the second run"));
      } else if (before.isFile() && after.isFile() && !before.hasContentOf(after)) {
        differences.add(new Difference(after.path(), contents.describe(after.path())));
      } else if (!before.sameAs(after) || before.mode() != after.mode()) {
        differences.add(
            new Difference(after.path(), describe(before) + ", then " + describe(after)));
      }
    }
    remaining
        .keySet()
        .forEach(path -> differences.add(new Difference(path, "only in the first run")));
    differences.sort(Comparator.comparing(Difference::subject));
    return differences;
  }

  private static String describe(Entry entry) {
    return (entry.readOnly() ? "read-only " : "")
        + (entry.executable() ? "executable " : "")
        + Words.label(entry.kind())
        + (entry.mode() == 0 ? "" : " with mode 0" + Integer.toOctalString(entry.mode()))
        + (entry.link().isEmpty() ? "" : " to " + entry.link());
  }

  private static String inContent(Path one, Path other) throws IOException {
    long offset = Files.mismatch(one, other);
    long line = 1;
    long lineStart = 0;
    try (InputStream in = new BufferedInputStream(Files.newInputStream(one))) {
      for (long at = 0; at < offset; at++) {
        if (in.read() == '\n') {
          line++;
          lineStart = at + 1;
        }
      }
    }
    long from = Math.max(lineStart, offset - CONTEXT_BYTES);
    return "first at byte %s, line %s: '%s', then '%s'"
        .formatted(offset + 1, line, excerpt(one, from), excerpt(other, from));
  }

  private static String excerpt(Path file, long from) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      in.skipNBytes(from);
      return new String(in.readNBytes(2 * CONTEXT_BYTES), ISO_8859_1)
          .replaceFirst("(?s)\n.*", "")
          .replaceAll("[^ -~]", ".");
    }
  }
}
