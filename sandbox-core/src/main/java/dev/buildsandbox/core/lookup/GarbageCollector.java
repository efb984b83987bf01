package dev.buildsandbox.core.lookup;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;

import dev.buildsandbox.core.base.AtomicFiles;
import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.DiskUsage;
import dev.buildsandbox.core.base.ProcessLock;
import dev.buildsandbox.core.base.Progress;
import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.base.SandboxHome;
import dev.buildsandbox.core.isolation.ImageStore;
import dev.buildsandbox.core.isolation.SandboxDirectory;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;

/** Deletes leftovers, damage, and then whatever was used least recently. Builds may go on. */
public record GarbageCollector(SandboxHome home, LocalCache cache) {
  private static final String LOCK = "gc";
  private static final long FORGOTTEN_MILLIS = 30 * 24 * 60 * 60 * 1000L;

  /** What one collection did. */
  public record Summary(
      long bytesBefore,
      long bytesAfter,
      int resultsKept,
      int resultsEvicted,
      int directoriesEvicted,
      int damaged) {}

  /** A sandbox directory or an unpacked image. */
  private record Tree(Path directory, long used, long bytes) {}

  public Summary collect(long limit, boolean verify, Reporter reporter) throws IOException {
    try (ProcessLock lock =
        ProcessLock.acquire(home.lock(LOCK), "the cache for trimming", reporter)) {
      return run(limit, verify, reporter);
    }
  }

  /** Leaves a tenth free, so that the next build does not have to trim again. */
  public void trimIfIdle(long limit) throws IOException {
    try (ProcessLock lock = ProcessLock.tryAcquire(home.lock(LOCK))) {
      if (lock != null) {
        run(limit - limit / 10, false, Reporter.SILENT);
      }
    }
  }

  private Summary run(long limit, boolean verify, Reporter reporter) throws IOException {
    deleteLeftovers();
    CacheScan scan =
        new CacheScan(
            cache,
            verify,
            new Progress(reporter, verify ? "verifying the cache" : "measuring the cache"));
    Deque<CacheScan.Stored> results =
        new ArrayDeque<>(
            scan.results.stream()
                .sorted(Comparator.comparingLong(CacheScan.Stored::used))
                .toList());
    Deque<Tree> trees = new ArrayDeque<>(trees());
    long treeBytes = trees.stream().mapToLong(Tree::bytes).sum();
    long before = scan.bytes + treeBytes;
    int evictedTrees = 0;
    while (scan.bytes + treeBytes > limit && !(results.isEmpty() && trees.isEmpty())) {
      if (trees.isEmpty()
          || (!results.isEmpty() && results.getFirst().used() < trees.getFirst().used())) {
        scan.evict(results.removeFirst());
      } else {
        Tree tree = trees.removeFirst();
        if (deleteIfIdle(tree.directory())) {
          treeBytes -= tree.bytes();
          evictedTrees++;
        }
      }
    }
    if (results.size() < scan.results.size()) {
      scan.dropObservationsBefore(
          (results.isEmpty() ? System.currentTimeMillis() : results.getFirst().used()) - 60_000);
    }
    DiskUsage.reset(home, scan.bytes + treeBytes);
    return new Summary(
        before,
        scan.bytes + treeBytes,
        results.size(),
        scan.results.size() - results.size(),
        evictedTrees,
        scan.damaged);
  }

  private void deleteLeftovers() throws IOException {
    deleteLeftovers(home.root(), 0);
    deleteLeftovers(cache.temporary(), 0);
    deleteLeftovers(cache.observationsDirectory(), 2);
    for (Path directory :
        List.of(home.actions(), home.sandboxes(), home.images(), home.nativeHelpers())) {
      deleteLeftovers(directory, 1);
    }
    for (Path top : List.of(home.products(), home.recent())) {
      deleteLeftovers(top, 1);
      for (Path directory : Directories.list(top)) {
        for (Path history : Directories.list(directory)) {
          if (isForgotten(history)) {
            Directories.delete(history);
          }
        }
      }
    }
    for (Path directory : Directories.list(home.actions())) {
      if (isOurs(directory) && isForgotten(directory)) {
        deleteIfIdle(directory);
      }
    }
    for (Path base : Directories.list(home.sandboxes())) {
      // A run that was killed, or kept on request, may have left a secret behind.
      if (isOurs(base) && Files.exists(new SandboxDirectory(base).run())) {
        deleteIfIdle(base);
      }
    }
  }

  private static boolean isForgotten(Path path) {
    return System.currentTimeMillis() - path.toFile().lastModified() > FORGOTTEN_MILLIS;
  }

  private static void deleteLeftovers(Path directory, int depth) throws IOException {
    AtomicFiles.deleteLeftovers(directory);
    for (Path child : depth == 0 ? List.<Path>of() : Directories.list(directory)) {
      if (!AtomicFiles.isTemporary(child)) {
        deleteLeftovers(child, depth - 1);
      }
    }
  }

  private List<Tree> trees() throws IOException {
    List<Tree> trees = new ArrayList<>();
    for (Path parent : List.of(home.sandboxes(), home.images())) {
      for (Path directory : Directories.list(parent)) {
        if (isOurs(directory)) {
          trees.add(
              new Tree(
                  directory, directory.toFile().lastModified(), Directories.sizeOf(directory)));
        }
      }
    }
    trees.sort(Comparator.comparingLong(Tree::used));
    return trees;
  }

  /** The home may be a directory that had an {@code images} of its own. */
  private static boolean isOurs(Path directory) {
    return Directories.nameOf(directory).matches("[0-9a-f]{16}|[0-9a-f]{64}");
  }

  private boolean deleteIfIdle(Path directory) throws IOException {
    Path doomed = AtomicFiles.temporaryIn(Directories.parentOf(directory));
    try (ProcessLock lock = ProcessLock.tryAcquire(home.lockOf(directory))) {
      if (lock == null || !Files.exists(directory)) {
        return false;
      }
      AtomicFiles.deleteLeftovers(directory);
      if (Directories.list(directory).stream().anyMatch(AtomicFiles::isTemporary)
          || ImageStore.FORMAT.isNewer(directory.resolve("image"))) {
        return false;
      }
      // Renamed first, so that half a tree is never taken for a whole one.
      Files.move(directory, doomed, ATOMIC_MOVE);
    }
    Directories.delete(doomed);
    return true;
  }
}
