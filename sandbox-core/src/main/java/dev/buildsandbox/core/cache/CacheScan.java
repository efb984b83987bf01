package dev.buildsandbox.core.cache;

import dev.buildsandbox.core.base.AtomicFiles;
import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Directories;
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
  boolean sawNewerFormat;
  int damaged;

  CacheScan(LocalCache cache, boolean verify, Progress progress) throws IOException {
    this.cache = cache;
    for (Path file : filesIn(cache.blobs().directory())) {
      scanBlob(file, verify, progress);
    }
    for (Path file : filesIn(cache.resultsDirectory())) {
      scanResult(file);
    }
    for (Path orphan : orphans()) {
      if (System.currentTimeMillis() - orphan.toFile().lastModified() > GRACE_MILLIS) {
        Files.deleteIfExists(orphan);
      }
    }
  }

  /** The blobs that no result uses. Those of a later release's results cannot be told from them. */
  List<Path> orphans() {
    return sawNewerFormat
        ? List.of()
        : present.stream()
            .filter(blob -> !users.containsKey(blob))
            .map(cache.blobs()::pathOf)
            .toList();
  }

  /** The files to delete for a result: its own, and then the blobs that only it still uses. */
  List<Path> release(Stored stored) {
    StoredResult result =
        LocalCache.RESULT.readIfIntact(
            stored.file(), rows -> LocalCache.parseResult(rows, stored.key()));
    List<Path> files = new ArrayList<>(List.of(stored.file()));
    if (result != null && !sawNewerFormat) {
      for (Digest blob : result.blobs().keySet()) {
        if (users.merge(blob, -1, Integer::sum) == 0) {
          files.add(cache.blobs().pathOf(blob));
        }
      }
    }
    return files;
  }

  private void scanBlob(Path file, boolean verify, Progress progress) throws IOException {
    Digest digest = digestIn(file);
    long size = verify ? file.toFile().length() : 0;
    if (digest == null) {
      return;
    }
    if (verify && !cache.blobs().isIntact(digest)) {
      damaged++;
    } else {
      present.add(digest);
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
    } catch (UnreadableFileException e) {
      sawNewerFormat |= e.isNewer();
      if (!e.isNewer() && Files.deleteIfExists(file)) {
        damaged++;
      }
    }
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
