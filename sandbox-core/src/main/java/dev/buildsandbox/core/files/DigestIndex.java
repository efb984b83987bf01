package dev.buildsandbox.core.files;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.RecordFormat;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Remembers digests by file status, so that an unchanged file is not read again. Thread-safe. */
public final class DigestIndex {
  public static final RecordFormat FORMAT = new RecordFormat("index", 1);
  private static final int MAX_UNUSED = 2000;
  private static final int BYTES_PER_NAME = 32;

  /** What was learnt of a file while it had this status. */
  public record Known(FileStatus status, Digest digest) {}

  /** Reads a file. */
  public interface Derivation {
    Digest digest() throws IOException;
  }

  private final Path file;
  private final IndexedStatuses.Launcher launcher;
  private volatile IndexedStatuses statuses = IndexedStatuses.NONE;
  private volatile @Nullable Map<String, Known> stored;
  private final Map<String, Known> used = new ConcurrentHashMap<>();
  private final AtomicLong unsavedFiles = new AtomicLong();
  private final AtomicLong unsavedBytes = new AtomicLong();

  public DigestIndex(Path file) {
    this(file, IndexedStatuses.Launcher.NONE);
  }

  public DigestIndex(Path file, IndexedStatuses.Launcher launcher) {
    this.file = file;
    this.launcher = launcher;
  }

  /**
   * Takes the status of all its files at once, whose names start in the directory. Until that is
   * closed, {@link #statuses} gives it.
   */
  public IndexedStatuses takeStatuses(Path directory) {
    statuses = IndexedStatuses.take(launcher, file, this::stored, directory);
    return statuses;
  }

  public IndexedStatuses statuses() {
    return statuses;
  }

  /** Read when it is first wanted, which it is not if a receipt holds. */
  private Map<String, Known> stored() {
    Map<String, Known> known = stored;
    return known != null ? known : load();
  }

  private synchronized Map<String, Known> load() {
    if (stored == null) {
      stored = read(file);
    }
    return stored;
  }

  /** Makes an index for files that are looked at once. It must not be saved. */
  public static DigestIndex transientOne() {
    return new DigestIndex(Path.of(""));
  }

  public static Map<String, Known> read(Path file) {
    Map<String, Known> known =
        FORMAT.readIfIntact(
            file,
            rows -> {
              Map<String, Known> all = new LinkedHashMap<>();
              while (rows.next("file")) {
                all.put(
                    rows.text(1),
                    new Known(
                        new FileStatus(
                            (int) rows.number(2),
                            rows.number(3),
                            rows.number(4),
                            rows.number(5),
                            rows.number(6)),
                        new Digest(rows.text(7))));
              }
              return all;
            });
    return known == null ? Map.of() : known;
  }

  public static void write(Path file, Map<String, Known> known) throws IOException {
    FORMAT.write(
        file,
        rows -> {
          for (Map.Entry<String, Known> entry : known.entrySet()) {
            FileStatus status = entry.getValue().status();
            rows.add(
                "file",
                entry.getKey(),
                Integer.toString(status.mode()),
                Long.toString(status.size()),
                Long.toString(status.modified()),
                Long.toString(status.changed()),
                Long.toString(status.inode()),
                entry.getValue().digest().hex());
          }
        });
  }

  public @Nullable Digest lookUp(String name, FileStatus status) {
    Known known = stored().get(name);
    if (known != null && status.sameAs(known.status())) {
      used.put(name, known);
      return known.digest();
    }
    known = used.get(name);
    return known != null && status.sameAs(known.status()) ? known.digest() : null;
  }

  /** For a caller that has only this much of a status. Any change to a file moves that time. */
  public @Nullable Digest lookUp(String name, long inode, long changed) {
    Known known = used.get(name);
    known = known != null ? known : stored().get(name);
    if (known == null
        || changed == 0
        || known.status().changed() != changed
        || known.status().inode() != inode) {
      return null;
    }
    used.putIfAbsent(name, known);
    return known.digest();
  }

  public Digest digest(String name, Path path, FileStatus status) throws IOException {
    Digest known = lookUp(name, status);
    return known != null ? known : remember(name, status, FileStatus.now(), Digest.of(path));
  }

  /** Remembers a digest that is worked out from a file, and is not that of its bytes. */
  public Digest derived(String name, FileStatus status, Derivation derivation) throws IOException {
    Digest known = lookUp(name, status);
    return known != null ? known : remember(name, status, FileStatus.now(), derivation.digest());
  }

  /** Keeps a digest whose reading began at the given time, if any later write must show. */
  Digest remember(String name, FileStatus status, long start, Digest digest) {
    if (status.wasSettledAt(start)) {
      used.put(name, new Known(status, digest));
      // A listing takes the status of each name in it.
      unsavedFiles.addAndGet(status.isDirectory() ? 1 + status.size() / BYTES_PER_NAME : 1);
      unsavedBytes.addAndGet(status.size());
    }
    return digest;
  }

  /** Reading a few small files again next time is quicker than writing a large index now. */
  public static boolean isWorthWriting(long entries, long newFiles, long newBytes) {
    return newFiles * 100 > entries || newBytes > entries * 100;
  }

  public synchronized void save() {
    if (unsavedFiles.get() == 0
        || !isWorthWriting(stored().size(), unsavedFiles.get(), unsavedBytes.get())) {
      return;
    }
    unsavedFiles.set(0);
    unsavedBytes.set(0);
    Map<String, Known> kept = new HashMap<>(used);
    int limit = kept.size() + MAX_UNUSED;
    for (Map.Entry<String, Known> entry : stored().entrySet()) {
      if (kept.size() < limit) {
        kept.putIfAbsent(entry.getKey(), entry.getValue());
      }
    }
    try {
      write(file, kept);
    } catch (IOException e) {
      /* The files are hashed again next time. */
    }
  }
}
