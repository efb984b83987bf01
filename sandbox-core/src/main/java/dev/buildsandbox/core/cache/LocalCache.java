package dev.buildsandbox.core.cache;

import dev.buildsandbox.core.base.AtomicFiles;
import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.RecordFormat;
import dev.buildsandbox.core.base.RowReader;
import dev.buildsandbox.core.base.RowWriter;
import dev.buildsandbox.core.base.UnreadableFileException;
import dev.buildsandbox.core.files.BlobStore;
import dev.buildsandbox.core.key.Observation;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The cache on this machine. Every write is atomic, so any number of builds can share it. */
public final class LocalCache {

  public static final RecordFormat OBSERVATION = new RecordFormat("observation", 2);
  public static final RecordFormat RESULT = new RecordFormat("result", 4);
  private static final int MAX_OBSERVATIONS = 32;

  private final Path root;

  public LocalCache(Path root) {
    this.root = root;
  }

  public Path root() {
    return root;
  }

  public BlobStore blobs() {
    return new BlobStore(root.resolve("blobs"), temporary());
  }

  /** The files that tell what earlier runs with this fingerprint used. */
  public Collection<Path> observations(Digest fingerprint) throws IOException {
    // The most recently used comes first, so that a forced run's result replaces the one before it.
    return AtomicFiles.newestFirst(fingerprint.shardedIn(observationsDirectory()));
  }

  /** A damaged file is dropped and reported. */
  public @Nullable Observation observation(Path file, Consumer<IOException> damaged)
      throws IOException {
    return readOrDrop(file, OBSERVATION, Observation::parse, damaged);
  }

  public @Nullable StoredResult result(Digest key, Consumer<IOException> damaged)
      throws IOException {
    return readOrDrop(resultFile(key), RESULT, rows -> parseResult(rows, key), damaged);
  }

  /** The key is part of the entry, so that one in the wrong place is never a hit. */
  public static StoredResult parseResult(RowReader rows, Digest key) throws IOException {
    if (!rows.expect("key").equals(key.hex())) {
      throw new IllegalArgumentException("the result of another key");
    }
    return StoredResult.parse(rows);
  }

  public static void printResult(RowWriter rows, Digest key, StoredResult result)
      throws IOException {
    rows.add("key", key.hex());
    result.print(rows);
  }

  /** The result's blobs must be in the store already. */
  public void store(Digest fingerprint, Observation observation, Digest key, StoredResult result)
      throws IOException {
    RESULT.write(resultFile(key), rows -> printResult(rows, key, result));
    Path directory = fingerprint.shardedIn(observationsDirectory());
    OBSERVATION.write(directory.resolve(observation.digest().hex()), observation::print);
    List<Path> all = AtomicFiles.newestFirst(directory);
    if (all.size() > MAX_OBSERVATIONS && !OBSERVATION.isNewer(all.get(all.size() - 1))) {
      Files.deleteIfExists(all.get(all.size() - 1));
    }
  }

  /** Keeps the entry from being trimmed before less recently used ones. */
  public void markUsed(Digest fingerprint, Observation observation, Digest key) {
    for (Path file : filesOf(fingerprint, observation, key)) {
      file.toFile().setLastModified(System.currentTimeMillis());
    }
  }

  public List<Path> filesOf(Digest fingerprint, Observation observation, Digest key) {
    return List.of(
        resultFile(key),
        fingerprint.shardedIn(observationsDirectory()).resolve(observation.digest().hex()));
  }

  public void drop(Digest key) throws IOException {
    Files.deleteIfExists(resultFile(key));
  }

  public Path observationsDirectory() {
    return root.resolve("observations");
  }

  public Path resultsDirectory() {
    return root.resolve("results");
  }

  public Path temporary() {
    return root.resolve("tmp");
  }

  private Path resultFile(Digest key) {
    return key.shardedIn(resultsDirectory());
  }

  private static <T> @Nullable T readOrDrop(
      Path file, RecordFormat format, RecordFormat.Parser<T> parser, Consumer<IOException> damaged)
      throws IOException {
    try {
      return format.read(file, parser);
    } catch (UnreadableFileException e) {
      if (!e.isNewer()) {
        Files.deleteIfExists(file);
        damaged.accept(e);
      }
      return null;
    }
  }
}
