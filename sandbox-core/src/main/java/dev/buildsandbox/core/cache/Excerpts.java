package dev.buildsandbox.core.cache;

import static java.util.Objects.requireNonNullElse;

import dev.buildsandbox.core.base.RecordFormat;
import dev.buildsandbox.core.base.RowReader;
import dev.buildsandbox.core.files.DigestIndex;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Remembers what was picked out of some contents, so that none is searched again. Thread-safe. */
public final class Excerpts {
  /** Version 1 went by status. Its rows have names that nobody asks for. */
  public static final RecordFormat FORMAT = new RecordFormat("excerpts", 2);

  private static final int MAX_UNUSED = 2000;

  private final Path file;
  private volatile @Nullable Map<String, String> stored;
  private final Map<String, String> used = new ConcurrentHashMap<>();
  private final AtomicLong newFiles = new AtomicLong();
  private final AtomicLong newBytes = new AtomicLong();

  public Excerpts(Path file) {
    this.file = file;
  }

  /**
   * The name stands for the content and for all that could be picked. Null if it has to be
   * searched.
   */
  public @Nullable String find(String name) {
    String words = used.get(name);
    if (words == null) {
      words = stored().get(name);
      if (words != null) {
        used.put(name, words);
      }
    }
    return words;
  }

  public void add(String name, String words, long bytes) {
    used.put(name, words);
    newFiles.incrementAndGet();
    newBytes.addAndGet(bytes);
  }

  public void save() {
    if (newFiles.get() == 0
        || !DigestIndex.isWorthWriting(stored().size(), newFiles.get(), newBytes.get())) {
      return;
    }
    Map<String, String> kept = new HashMap<>(used);
    stored().entrySet().stream()
        .filter(row -> !used.containsKey(row.getKey()))
        .limit(MAX_UNUSED)
        .forEach(row -> kept.put(row.getKey(), row.getValue()));
    try {
      FORMAT.write(file, rows -> rows.addPairs("file", kept));
    } catch (IOException e) {
      // The files are searched again next time.
    }
  }

  private Map<String, String> stored() {
    Map<String, String> known = stored;
    return known != null ? known : load();
  }

  private synchronized Map<String, String> load() {
    if (stored == null) {
      stored = requireNonNullElse(FORMAT.readIfIntact(file, Excerpts::parse), Map.of());
    }
    return stored;
  }

  private static Map<String, String> parse(RowReader rows) throws IOException {
    Map<String, String> all = new HashMap<>();
    while (rows.next("file")) {
      all.put(rows.text(1), rows.text(2));
    }
    return all;
  }
}
