package dev.buildsandbox.core.cache;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;

import dev.buildsandbox.core.base.AtomicFiles;
import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.DiskUsage;
import dev.buildsandbox.core.base.ProcessLock;
import dev.buildsandbox.core.base.SandboxHome;
import dev.buildsandbox.core.isolation.SandboxDirectory;
import dev.buildsandbox.core.isolation.image.ImageStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * Deletes parts of the home, and keeps count of its size. None of them is a user's file, and a
 * build that lacks one does more work, but never less.
 */
final class Eviction {

  private final SandboxHome home;
  private long bytes;
  private long bytesInUse;
  int results;
  int trees;

  Eviction(SandboxHome home, long bytes) {
    this.home = home;
    this.bytes = bytes;
  }

  long bytes() {
    return bytes;
  }

  /** What a running step holds can go when it has ended, so nothing else has to go for it. */
  boolean isWithin(long limit) {
    return bytes - bytesInUse <= limit;
  }

  void result(List<Path> files) throws IOException {
    for (Path file : files) {
      file(file);
    }
    results++;
  }

  /**
   * Deletes a file, and the directories that this leaves empty, below those at the top of the
   * cache.
   */
  void file(Path file) throws IOException {
    long size = DiskUsage.of(file);
    if (Files.deleteIfExists(file)) {
      bytes -= size;
    }
    for (Path directory = Directories.parentOf(file);
        Directories.parentOf(Directories.parentOf(directory)).startsWith(home.cache())
            && directory.toFile().delete();
        directory = Directories.parentOf(directory)) {
      bytes -= DiskUsage.BLOCK;
    }
  }

  /** A sandbox directory or an unpacked image. */
  void tree(Path directory) throws IOException {
    if (ImageStore.FORMAT.isNewer(directory.resolve("image"))) {
      return;
    }
    Path toRemove = null;
    try (ProcessLock lock = ProcessLock.tryAcquire(home.lockOf(directory))) {
      AtomicFiles.deleteLeftovers(directory);
      if (lock == null || Directories.list(directory).stream().anyMatch(AtomicFiles::isTemporary)) {
        bytesInUse += DiskUsage.of(directory);
      } else if (Files.exists(directory)) {
        toRemove = moveAside(directory);
        trees++;
      }
    }
    if (toRemove != null) {
      delete(toRemove);
    }
  }

  /**
   * What one checkout remembers of a step. That a run has refuted a result is not forgotten while a
   * result may be left, or the next build would get it from the cache.
   */
  void memory(Path directory, boolean keepsRefutation) throws IOException {
    if (LastRun.FORMAT.isNewer(directory.resolve(LastRun.FILE))) {
      return;
    }
    try (ProcessLock lock = ProcessLock.tryAcquire(home.lockOf(directory))) {
      if (lock == null) {
        bytesInUse += DiskUsage.of(directory);
      } else if (keepsRefutation && new RunMemory(directory).isContradicted()) {
        for (Path child : Directories.list(directory)) {
          if (!child.endsWith(RunMemory.FORCED)) {
            delete(child);
          }
        }
      } else if (Files.exists(directory)) {
        delete(moveAside(directory));
      }
    }
  }

  /**
   * The checkouts whose last run is the withdrawn result would be up to date without its marker.
   */
  void marker(Path file, List<Path> memories) throws IOException {
    for (Path directory : memories) {
      memory(directory, true);
      if (Files.exists(directory.resolve(LastRun.FILE))) {
        return;
      }
    }
    file(file);
  }

  /**
   * Deletes the native helpers of another release, which unpacks them again. A running command may
   * still load them.
   */
  void helpers(Path directory) throws IOException {
    for (Path base : Directories.list(home.sandboxes())) {
      if (Files.exists(new SandboxDirectory(base).run())) {
        bytesInUse += DiskUsage.of(directory);
        return;
      }
    }
    if (Files.exists(directory)) {
      delete(moveAside(directory));
    }
  }

  /** Comes before deleting, so that half a tree is never taken for a whole one. */
  private static Path moveAside(Path directory) throws IOException {
    return Files.move(
        directory, AtomicFiles.temporaryIn(Directories.parentOf(directory)), ATOMIC_MOVE);
  }

  private void delete(Path path) throws IOException {
    long size = DiskUsage.of(path);
    Directories.delete(path);
    bytes -= size;
  }
}
