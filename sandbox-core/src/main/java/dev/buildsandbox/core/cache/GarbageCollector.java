package dev.buildsandbox.core.cache;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.buildsandbox.core.base.AtomicFiles;
import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.DiskUsage;
import dev.buildsandbox.core.base.ProcessLock;
import dev.buildsandbox.core.base.Progress;
import dev.buildsandbox.core.base.RecordFormat;
import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.base.SandboxHome;
import dev.buildsandbox.core.files.DigestIndex;
import dev.buildsandbox.core.isolation.SandboxDirectory;
import dev.buildsandbox.core.ownership.OwnershipFile;
import dev.buildsandbox.core.process.NativeHelpers;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Deletes leftovers, damage, and then whatever was used least recently. Builds may go on. */
public final class GarbageCollector {

  private static final String LOCK = "gc";
  private static final long FORGOTTEN_MILLIS = 30 * 24 * 60 * 60 * 1000L;

  /** Builds go on adding to this estimate. If it is left behind, it calls for another count. */
  private static final long BEING_COUNTED = Long.MAX_VALUE / 2;

  /** What no hit depends on goes before the results of about its own age. */
  private static final long DISPENSABLE_MILLIS = 60 * 60 * 1000L;

  private final SandboxHome home;
  private final LocalCache cache;

  public GarbageCollector(SandboxHome home, LocalCache cache) {
    this.home = home;
    this.cache = cache;
  }

  /** What one collection did. */
  public record Summary(
      long bytesBefore,
      long bytesAfter,
      int resultsKept,
      int resultsEvicted,
      int directoriesEvicted,
      int damaged) {}

  private interface Deletion {
    void run() throws IOException;
  }

  /** Something that can go by itself, and the time that decides its turn. */
  private record Part(long used, Deletion deletion) {}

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
    long idleAt = isAnyStepRunning() ? 0 : System.currentTimeMillis();
    CacheScan scan =
        new CacheScan(
            cache,
            verify,
            new Progress(reporter, verify ? "verifying the cache" : "measuring the cache"));
    deleteForgotten(scan);
    DiskUsage.reset(home, BEING_COUNTED);
    long before = DiskUsage.of(home);
    Eviction eviction = new Eviction(home, before);
    if (!eviction.isWithin(limit)) {
      for (Part part : parts(scan, idleAt, eviction)) {
        if (!eviction.isWithin(limit)) {
          part.deletion().run();
        }
      }
    }
    discardLocks();
    DiskUsage.reset(
        home,
        eviction.bytes() + Math.min(before, Math.max(0, DiskUsage.estimate(home) - BEING_COUNTED)));
    return new Summary(
        before,
        eviction.bytes(),
        scan.results.size() - eviction.results,
        eviction.results,
        eviction.trees,
        scan.damaged);
  }

  /**
   * Lists all that can be deleted, in the order in which it goes. A blob from before {@code idleAt}
   * is not being stored now.
   */
  private List<Part> parts(CacheScan scan, long idleAt, Eviction eviction) throws IOException {
    List<Part> parts = new ArrayList<>();
    for (Path orphan : scan.orphans()) {
      if (timeOf(orphan) < idleAt) {
        parts.add(new Part(0, () -> eviction.file(orphan)));
      }
    }
    for (CacheScan.Stored stored : scan.results) {
      parts.add(new Part(stored.used(), () -> eviction.result(scan.release(stored))));
    }
    List<Path> markers = filesBelow(home.withdrawn(), 2);
    Map<String, List<Path>> memories = markers.isEmpty() ? Map.of() : memoriesByKey();
    for (Path marker : markers) {
      List<Path> holders = memories.getOrDefault(Directories.nameOf(marker), List.of());
      parts.add(new Part(timeOf(marker), () -> eviction.marker(marker, holders)));
    }
    // These may describe the results of a later release.
    if (!scan.sawNewerFormat) {
      for (Path file : filesBelow(cache.observationsDirectory(), 3)) {
        addUnlessNewer(parts, LocalCache.OBSERVATION, file, timeOf(file), eviction);
      }
      for (Path file : filesBelow(home.recent(), 2)) {
        addUnlessNewer(
            parts, RecentResults.FORMAT, file, timeOf(file) - DISPENSABLE_MILLIS, eviction);
      }
    }
    addUnlessNewer(
        parts,
        DigestIndex.FORMAT,
        home.index(),
        timeOf(home.index()) - DISPENSABLE_MILLIS,
        eviction);
    addUnlessNewer(
        parts,
        Excerpts.FORMAT,
        home.excerpts(),
        timeOf(home.excerpts()) - DISPENSABLE_MILLIS,
        eviction);
    for (Path base : SandboxHome.entriesOf(home.sandboxes())) {
      parts.add(new Part(timeOf(base) - DISPENSABLE_MILLIS, () -> eviction.tree(base)));
    }
    for (Path image : SandboxHome.entriesOf(home.images())) {
      parts.add(new Part(timeOf(image), () -> eviction.tree(image)));
    }
    for (Path helpers : SandboxHome.entriesOf(home.nativeHelpers())) {
      if (!Directories.nameOf(helpers).equals(NativeHelpers.id())) {
        parts.add(new Part(timeOf(helpers) - DISPENSABLE_MILLIS, () -> eviction.helpers(helpers)));
      }
    }
    for (Path memory : SandboxHome.entriesOf(home.actions())) {
      parts.add(new Part(lastUseOf(memory), () -> eviction.memory(memory, true)));
    }
    // Without these, a clone takes committed generated files for hand-written ones. They go last.
    for (Path history : filesBelow(home.products(), 2)) {
      addUnlessNewer(
          parts, OwnershipFile.FORMAT, history, Long.MAX_VALUE / 2 + timeOf(history), eviction);
    }
    parts.sort(Comparator.comparingLong(Part::used));
    return parts;
  }

  private Map<String, List<Path>> memoriesByKey() throws IOException {
    Map<String, List<Path>> memories = new HashMap<>();
    for (Path memory : SandboxHome.entriesOf(home.actions())) {
      new RunMemory(memory)
          .lastRun()
          .ifPresent(
              run ->
                  memories.computeIfAbsent(run.key().hex(), key -> new ArrayList<>()).add(memory));
    }
    return memories;
  }

  private static void addUnlessNewer(
      List<Part> parts, RecordFormat format, Path file, long used, Eviction eviction) {
    parts.add(
        new Part(
            used,
            () -> {
              if (!format.isNewer(file)) {
                eviction.file(file);
              }
            }));
  }

  private void deleteLeftovers() throws IOException {
    deleteLeftovers(home.root(), 0);
    deleteLeftovers(cache.temporary(), 0);
    deleteLeftovers(cache.observationsDirectory(), 2);
    deleteLeftovers(home.actions(), 2);
    for (Path directory :
        List.of(
            home.sandboxes(),
            home.images(),
            home.nativeHelpers(),
            home.products(),
            home.recent(),
            home.withdrawn())) {
      deleteLeftovers(directory, 1);
    }
    for (Path base : SandboxHome.entriesOf(home.sandboxes())) {
      // A run that was killed, or kept on request, may have left a secret behind.
      if (Files.exists(new SandboxDirectory(base).run())) {
        new Eviction(home, 0).tree(base);
      }
    }
  }

  private static void deleteLeftovers(Path directory, int depth) throws IOException {
    AtomicFiles.deleteLeftovers(directory);
    for (Path child : depth == 0 ? List.<Path>of() : Directories.list(directory)) {
      if (!AtomicFiles.isTemporary(child) && Files.isDirectory(child, NOFOLLOW_LINKS)) {
        deleteLeftovers(child, depth - 1);
      }
    }
  }

  private void deleteForgotten(CacheScan scan) throws IOException {
    Eviction uncounted = new Eviction(home, 0);
    long longAgo = System.currentTimeMillis() - FORGOTTEN_MILLIS;
    List<Path> files = filesBelow(home.products(), 2);
    files.addAll(filesBelow(home.recent(), 2));
    files.addAll(filesBelow(home.silentServers(), 1));
    for (Path file : files) {
      if (timeOf(file) < longAgo) {
        uncounted.file(file);
      }
    }
    for (Path memory : SandboxHome.entriesOf(home.actions())) {
      if (lastUseOf(memory) < longAgo) {
        uncounted.memory(memory, !scan.results.isEmpty());
      }
    }
    for (Path top :
        List.of(
            cache.blobs().directory(),
            cache.resultsDirectory(),
            home.products(),
            home.recent(),
            home.withdrawn())) {
      deleteEmptyBelow(top, 1);
    }
    deleteEmptyBelow(cache.observationsDirectory(), 2);
  }

  private static void deleteEmptyBelow(Path top, int depth) throws IOException {
    for (Path child : Directories.list(top)) {
      if (Files.isDirectory(child, NOFOLLOW_LINKS)) {
        if (depth > 1) {
          deleteEmptyBelow(child, depth - 1);
        }
        child.toFile().delete();
      }
    }
  }

  private boolean isAnyStepRunning() throws IOException {
    for (Path file : SandboxHome.entriesOf(home.locks())) {
      try (ProcessLock lock = ProcessLock.tryAcquire(file)) {
        if (lock == null) {
          return true;
        }
      }
    }
    return false;
  }

  /** Deletes the lock files that no longer guard anything. */
  private void discardLocks() throws IOException {
    for (Path file : SandboxHome.entriesOf(home.locks())) {
      if (Stream.of(home.actions(), home.sandboxes(), home.images())
          .noneMatch(top -> Files.exists(top.resolve(Directories.nameOf(file))))) {
        try (ProcessLock lock = ProcessLock.tryAcquire(file)) {
          if (lock != null) {
            Path others = home.othersAt(Directories.nameOf(file));
            AtomicFiles.deleteLeftovers(others);
            others.toFile().delete();
            lock.discard(file);
          }
        }
      }
    }
  }

  /** The finished files at this depth. */
  private static List<Path> filesBelow(Path directory, int depth) throws IOException {
    List<Path> files = new ArrayList<>();
    for (Path child : Directories.list(directory)) {
      if (depth > 1 && Files.isDirectory(child, NOFOLLOW_LINKS)) {
        files.addAll(filesBelow(child, depth - 1));
      } else if (depth == 1 && !AtomicFiles.isTemporary(child) && Files.isRegularFile(child)) {
        files.add(child);
      }
    }
    return files;
  }

  /** A build that finds a step up to date renews only the time of its receipt's directory. */
  private static long lastUseOf(Path memory) {
    return Math.max(timeOf(memory), timeOf(memory.resolve(RunMemory.RECEIPT)));
  }

  private static long timeOf(Path path) {
    return path.toFile().lastModified();
  }
}
