package dev.buildsandbox.core.base;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.zip.CRC32;

/** Streams the rows of a {@link RecordFormat}. Malformed text raises a runtime exception. */
public final class RowReader {
  private static final int MAX_ROW_BYTES = 4 * 1024 * 1024;

  private final InputStream in;
  private final CRC32 checksum = new CRC32();
  private final List<String> fields = new ArrayList<>();
  private byte[] buffer = new byte[16 * 1024];
  private int start;
  private int end;
  private boolean finished;
  private boolean intact;
  private boolean held;

  RowReader(InputStream in) {
    this.in = in;
  }

  /** Moves to the next row, if there is one. */
  public boolean next() throws IOException {
    if (held) {
      held = false;
      return true;
    }
    if (finished) {
      return false;
    }
    int newline = findNewline();
    split(new String(buffer, start, newline - start, UTF_8));
    finished = tag().equals(RowWriter.CHECKSUM_TAG);
    intact =
        finished
            && text(1).equals(Long.toHexString(checksum.getValue()))
            && newline + 1 == end
            && in.read() < 0;
    checksum.update(buffer, start, newline + 1 - start);
    start = newline + 1;
    return !finished;
  }

  /** Moves to the next row only if it has this tag. */
  public boolean next(String tag) throws IOException {
    if (!next()) {
      return false;
    }
    held = !tag().equals(tag);
    return !held;
  }

  /** The first field of the next row, which must have this tag. */
  public String expect(String tag) throws IOException {
    if (!next(tag)) {
      throw new IllegalArgumentException("no " + tag);
    }
    return text(1);
  }

  public SortedSet<String> each(String tag) throws IOException {
    return new TreeSet<>(eachInOrder(tag));
  }

  public List<String> eachInOrder(String tag) throws IOException {
    List<String> values = new ArrayList<>();
    while (next(tag)) {
      values.add(text(1));
    }
    return values;
  }

  public SortedMap<String, String> pairs(String tag) throws IOException {
    SortedMap<String, String> pairs = new TreeMap<>();
    while (next(tag)) {
      pairs.put(text(1), text(2));
    }
    return pairs;
  }

  public Optional<String> optional(String tag) throws IOException {
    return next(tag) ? Optional.of(text(1)) : Optional.empty();
  }

  /** A field for which the format has the empty text where there is none. */
  public static Optional<String> unlessEmpty(String field) {
    return field.isEmpty() ? Optional.empty() : Optional.of(field);
  }

  public String tag() {
    return fields.get(0);
  }

  public String text(int index) {
    return fields.get(index);
  }

  /** Reads a field that a row may lack. */
  public long numberOrZero(int index, int radix) {
    return index < fields.size() ? Long.parseLong(fields.get(index), radix) : 0;
  }

  public long number(int index) {
    return Long.parseLong(fields.get(index));
  }

  boolean endsIntact() throws IOException {
    return !next() && intact;
  }

  private int findNewline() throws IOException {
    for (int scanned = 0; ; ) {
      for (int at = start + scanned; at < end; at++) {
        if (buffer[at] == '\n') {
          return at;
        }
      }
      scanned = end - start;
      System.arraycopy(buffer, start, buffer, 0, scanned);
      start = 0;
      end = scanned;
      if (end == buffer.length && end < MAX_ROW_BYTES) {
        buffer = Arrays.copyOf(buffer, end * 2);
      }
      int count = in.read(buffer, end, buffer.length - end);
      if (count <= 0) {
        throw new IllegalArgumentException("a row has no end");
      }
      end += count;
    }
  }

  private void split(String line) {
    fields.clear();
    boolean escaped = line.indexOf('\\') >= 0;
    for (int from = 0; from <= line.length(); ) {
      int tab = line.indexOf('\t', from);
      int to = tab < 0 ? line.length() : tab;
      String field = line.substring(from, to);
      fields.add(escaped ? field.translateEscapes() : field);
      from = to + 1;
    }
  }
}
