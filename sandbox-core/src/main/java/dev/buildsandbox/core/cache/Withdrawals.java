package dev.buildsandbox.core.cache;

import dev.buildsandbox.core.base.AtomicFiles;
import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.files.Disk;
import java.io.IOException;
import java.nio.file.Path;

/**
 * The keys whose results a later run has refuted, each as an empty file in the cache. Deleting the
 * result is not enough, because other checkouts remember it as their last run, and a remote cache
 * may still have it.
 */
public final class Withdrawals {

  private final LocalCache cache;
  private final Disk disk;

  public Withdrawals(LocalCache cache, Disk disk) {
    this.cache = cache;
    this.disk = disk;
  }

  public boolean contain(Digest key) {
    boolean exists = disk.exists(fileOf(key));
    if (exists) {
      // Trimming uses the time of the last use.
      fileOf(key).toFile().setLastModified(System.currentTimeMillis());
    }
    return exists;
  }

  void add(Digest key) throws IOException {
    cache.drop(key);
    AtomicFiles.write(fileOf(key), out -> {});
  }

  /** Allows a key again under which a run has passed. */
  public void lift(Digest key) {
    fileOf(key).toFile().delete();
  }

  private Path fileOf(Digest key) {
    return key.shardedIn(cache.root().resolve("withdrawn"));
  }
}
