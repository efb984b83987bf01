package dev.buildsandbox.core.manifest;

import dev.buildsandbox.core.base.Directories;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Writes one build's manifests. Thread-safe. */
public final class Recorder {
  private final Map<Path, String> workedKeys = new ConcurrentHashMap<>();

  /** Returns whether the file now holds this manifest. */
  public boolean record(Manifest manifest, Path file) throws IOException {
    Outcome outcome = manifest.outcome();
    String key = String.valueOf(manifest.effects().key());
    String earlier = workedKeys.put(file, outcome == Outcome.FAILED ? "failed" : key);
    boolean reused = outcome == Outcome.UP_TO_DATE || outcome == Outcome.FROM_CACHE;
    try {
      // A build that passes a phase twice keeps the account of the pass that did the work.
      if (!(reused && key.equals(earlier) && Files.exists(file))) {
        write(manifest, file);
        return true;
      }
    } catch (IOException e) {
      // The first failure is the one to tell.
      if (outcome != Outcome.FAILED) {
        throw e;
      }
    }
    return false;
  }

  /** Into the build directory. */
  public static void write(Manifest manifest, Path file) throws IOException {
    ManifestFiles.write(manifest, file);
    Directories.hideFromScans(Directories.parentOf(file));
  }
}
