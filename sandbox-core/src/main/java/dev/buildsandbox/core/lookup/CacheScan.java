package dev.buildsandbox.core.lookup;

import dev.buildsandbox.core.base.AtomicFiles;
import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.DiskUsage;
import dev.buildsandbox.core.base.Progress;
import dev.buildsandbox.core.base.UnreadableFileException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Every entry of the cache, and how many results use each blob. */
final class CacheScan {
  /** A blob with no result may belong to one that is being stored right now. */
  private static final long GRACE_MILLIS = 60 * 60 * 1000L;

  /** A stored result. Its blobs are read again when it is evicted, to keep a scan small. */
  record Stored(Digest key, Path file, long used) {}

  private final LocalCache cache;
  final List<Stored> results = new ArrayList<>();
  private final Map<Digest, Integer> users = new HashMap<>();
  private final Set<Digest> present = new HashSet<>();
  private boolean sawNewerFormat;
  long bytes;
  int damaged;

  CacheScan(LocalCache cache, boolean verify, Progress progress) throws IOException {
    this.cache = cache;
    for (Path file : filesIn(cache.blobs().directory())) {
      scanBlob(file, verify, progress);
    }
    for (Path file : filesIn(cache.resultsDirectory())) {
      scanResult(file);
    }
    // The blobs of a later release's results cannot be told from orphans.
    for (Digest blob : sawNewerFormat ? Set.<Digest>of() : present) {
      if (!users.containsKey(blob) && isOld(cache.blobs().pathOf(blob))) {
        delete(cache.blobs().pathOf(blob));
      }
    }
  }

  void evict(Stored stored) throws IOException {
    StoredResult result =
        LocalCache.RESULT.readIfIntact(
            stored.file(), rows -> LocalCache.parseResult(rows, stored.key()));
    delete(stored.file());
    for (Digest blob :
        result == null || sawNewerFormat ? Set.<Digest>of() : result.blobs().keySet()) {
      if (users.merge(blob, -1, Integer::sum) == 0) {
        delete(cache.blobs().pathOf(blob));
      }
    }
  }

  /** Drops the lists of observations that are older than any result which is left. */
  void dropObservationsBefore(long millis) throws IOException {
    for (Path directory : filesIn(cache.observationsDirectory())) {
      for (Path file : Directories.list(directory)) {
        if (file.toFile().lastModified() < millis
            && !sawNewerFormat
            && !LocalCache.OBSERVATION.isNewer(file)) {
          Directories.delete(file);
        }
      }
      if (isOld(directory)) {
        directory.toFile().delete();
      }
    }
  }

  private void scanBlob(Path file, boolean verify, Progress progress) throws IOException {
    Digest digest = digestIn(file);
    long size = file.toFile().length();
    if (digest == null) {
      return;
    }
    if (verify && !cache.blobs().isIntact(digest)) {
      damaged++;
    } else {
      present.add(digest);
      bytes += DiskUsage.onDisk(size);
    }
    progress.advance(1, size);
  }

  private void scanResult(Path file) throws IOException {
    Digest key = digestIn(file);
    try {
      StoredResult result =
          key == null
              ? null
              : LocalCache.RESULT.read(file, rows -> LocalCache.parseResult(rows, key));
      if (key == null || result == null) {
        return;
      }
      for (Digest blob : result.blobs().keySet()) {
        if (!present.contains(blob) && !Files.exists(cache.blobs().pathOf(blob))) {
          throw UnreadableFileException.damaged(file);
        }
      }
      for (Digest blob : result.blobs().keySet()) {
        users.merge(blob, 1, Integer::sum);
      }
      results.add(new Stored(key, file, file.toFile().lastModified()));
      bytes += DiskUsage.onDisk(file.toFile().length());
    } catch (UnreadableFileException e) {
      sawNewerFormat |= e.isNewer();
      if (!e.isNewer() && Files.deleteIfExists(file)) {
        damaged++;
      }
    }
  }

  private void delete(Path file) throws IOException {
    long size = file.toFile().length();
    if (Files.deleteIfExists(file)) {
      bytes -= DiskUsage.onDisk(size);
    }
  }

  private static boolean isOld(Path path) {
    return System.currentTimeMillis() - path.toFile().lastModified() > GRACE_MILLIS;
  }

  private static @Nullable Digest digestIn(Path file) {
    try {
      return new Digest(Directories.nameOf(file));
    } catch (IllegalArgumentException notOurs) {
      return null;
    }
  }

  private static List<Path> filesIn(Path sharded) throws IOException {
    List<Path> files = new ArrayList<>();
    for (Path shard : Directories.list(sharded)) {
      AtomicFiles.deleteLeftovers(shard);
      files.addAll(Directories.list(shard));
    }
    return files;
  }
}
