package dev.buildsandbox.core.cache;

import static java.util.Objects.requireNonNullElse;

import dev.buildsandbox.core.base.RecordFormat;
import dev.buildsandbox.core.base.RowReader;
import dev.buildsandbox.core.files.DigestIndex;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.trace.PathAccess;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Remembers by their status what was picked out of some files, so that an unchanged one is not
 * searched again. Thread-safe.
 */
public final class Excerpts {
  public static final RecordFormat FORMAT = new RecordFormat("excerpts", 1);

  private static final int MAX_UNUSED = 2000;

  /** The words of a file that had this status. */
  private record Known(String status, String words) {}

  private final Path file;
  private final Map<String, Known> stored;
  private final Map<String, Known> used = new ConcurrentHashMap<>();
  private final AtomicLong newFiles = new AtomicLong();
  private final AtomicLong newBytes = new AtomicLong();

  public Excerpts(Path file) {
    this.file = file;
    this.stored = requireNonNullElse(FORMAT.readIfIntact(file, Excerpts::parse), Map.of());
  }

  /**
   * The name must differ whenever other words could be picked. Null if the file has to be searched.
   */
  public @Nullable String find(String name, PathAccess.FirstState first) {
    Known known = stored.get(name);
    if (known == null || !known.status.equals(statusOf(first))) {
      return null;
    }
    used.put(name, known);
    return known.words;
  }

  /**
   * Keeps the words of a file whose search began at that time, if any later write must show in its
   * status.
   */
  public void add(String name, PathAccess.FirstState first, long start, String words, long bytes) {
    if (new FileStatus(0, bytes, first.modified(), first.changed(), first.inode())
        .wasSettledAt(start)) {
      used.put(name, new Known(statusOf(first), words));
      newFiles.incrementAndGet();
      newBytes.addAndGet(bytes);
    }
  }

  public void save() {
    if (newFiles.get() == 0
        || !DigestIndex.isWorthWriting(stored.size(), newFiles.get(), newBytes.get())) {
      return;
    }
    Map<String, Known> kept = new HashMap<>(used);
    stored.entrySet().stream()
        .filter(row -> !used.containsKey(row.getKey()))
        .limit(MAX_UNUSED)
        .forEach(row -> kept.put(row.getKey(), row.getValue()));
    try {
      FORMAT.write(
          file,
          rows -> {
            for (Map.Entry<String, Known> row : kept.entrySet()) {
              rows.add("file", row.getKey(), row.getValue().status, row.getValue().words);
            }
          });
    } catch (IOException e) {
      // The files are searched again next time.
    }
  }

  private static Map<String, Known> parse(RowReader rows) throws IOException {
    Map<String, Known> all = new HashMap<>();
    while (rows.next("file")) {
      all.put(rows.text(1), new Known(rows.text(2), rows.text(3)));
    }
    return all;
  }

  private static String statusOf(PathAccess.FirstState first) {
    return first.inode() + " " + first.changed() + " " + first.modified();
  }
}
