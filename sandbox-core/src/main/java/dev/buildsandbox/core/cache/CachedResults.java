package dev.buildsandbox.core.cache;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.DiskUsage;
import dev.buildsandbox.core.base.Progress;
import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.base.SandboxHome;
import dev.buildsandbox.core.base.Workers;
import dev.buildsandbox.core.editor.OutputTree;
import dev.buildsandbox.core.files.BlobStore;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.key.Keys;
import dev.buildsandbox.core.key.Observation;
import dev.buildsandbox.core.key.ObservedState;
import dev.buildsandbox.core.step.Step;
import java.io.IOException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** A step's use of the local cache. Trouble there costs a warning, and never the build. */
public final class CachedResults {

  private final Step step;
  private final Keys keys;
  private final LocalCache cache;
  private final SandboxHome home;
  private final Reporter reporter;

  public CachedResults(
      Step step, Keys keys, LocalCache cache, SandboxHome home, Reporter reporter) {
    this.step = step;
    this.keys = keys;
    this.cache = cache;
    this.home = home;
    this.reporter = reporter;
  }

  /**
   * Finds a result in two steps: it reads what earlier runs depended on, and then looks for the key
   * that those things have now.
   */
  public Lookup find(Restoration.Planner planner) {
    Lookup found = Lookup.NOTHING;
    try {
      for (Path file : cache.observations(keys.fingerprint().digest())) {
        Observation observation = cache.observation(file, this::reportDamage);
        if (observation == null) {
          continue;
        }
        ObservedState state = keys.stateOf(observation.dependencies());
        Digest key = state.key(keys.fingerprint());
        if (withdrawals().contain(key)) {
          found = Lookup.WITHDRAWN;
          continue;
        }
        StoredResult result = cache.result(key, this::reportDamage);
        if (result != null && !staysWithinOutputs(result)) {
          drop(key, new IOException("it names a file outside the declared outputs"));
        } else if (result != null) {
          Optional<Restoration> restoration = planner.plan(result);
          if (restoration.isPresent()) {
            return new Lookup.Hit(new KeyedResult(key, state, result), restoration.get());
          }
        }
      }
    } catch (IOException | InvalidPathException e) {
      reportDamage(e);
    }
    return found;
  }

  /**
   * The keys of all results that fit the present state, with some of that assumed to be otherwise.
   */
  Set<Digest> keysThatFit(ObservedState assumed) throws IOException {
    Set<Digest> fitting = new HashSet<>();

    for (Path file : cache.observations(keys.fingerprint().digest())) {
      Observation observation = cache.observation(file, this::reportDamage);
      Digest key =
          observation == null
              ? null
              : keys.stateOf(observation.dependencies(), assumed).key(keys.fingerprint());
      if (key != null && cache.result(key, this::reportDamage) != null) {
        fitting.add(key);
      }
    }
    return fitting;
  }

  boolean staysWithinOutputs(StoredResult result) {
    return result.produced().staysWithin(step.layout(), keys.world().files()::mayProduce);
  }

  public Withdrawals withdrawals() {
    return new Withdrawals(cache, keys.world().disk());
  }

  /**
   * Copies the files of a result into the cache. They belong to no result until {@link #store} is
   * called.
   */
  public void storeContents(StoredResult result, OutputTree.Contents contents) throws IOException {
    BlobStore blobs = cache.blobs();
    Progress progress = new Progress(reporter, "storing outputs");
    Workers.forEach(
        new ArrayList<>(result.blobs().values()),
        entry -> {
          if (!blobs.isIntact(entry.digest())) {
            blobs.add(
                entry.digest(),
                file -> {
                  contents.copy(entry, file);
                  return entry.digest();
                });
          }
          progress.advance(1, entry.size());
        });
  }

  /** Enters a result whose contents were stored. Only from here on can a build find it. */
  public void store(KeyedResult stored, List<Entry> inputs) throws IOException {
    for (Digest blob : stored.result().blobs().keySet()) {
      if (!cache.blobs().pathOf(blob).toFile().exists()) {
        throw new IOException("the cache was trimmed just now");
      }
    }
    record(stored);
    RecentResults.of(step, home)
        .add(stored.key(), new RecentResults.Recent(keys.fingerprint(), stored.state(), inputs));
  }

  public boolean hasLog(Entry log) throws IOException {
    return log.size() == 0 || cache.blobs().isIntact(log.digest());
  }

  public void markUsed(KeyedResult stored) {
    cache.markUsed(keys.fingerprint().digest(), stored.state().observation(), stored.key());
  }

  /** Enters a result whose blobs are in the store. */
  void record(KeyedResult stored) throws IOException {
    cache.store(
        keys.fingerprint().digest(), stored.state().observation(), stored.key(), stored.result());
    long bytes = 2 * DiskUsage.BLOCK;
    for (Entry blob : stored.result().blobs().values()) {
      bytes += DiskUsage.onDisk(blob.size());
    }
    DiskUsage.add(home, bytes);
  }

  public void drop(Digest key, IOException why) throws IOException {
    cache.drop(key);
    reportDamage(why);
  }

  private void reportDamage(Exception cause) {
    reporter.warnOnce(
        "damage " + step.slot(),
        "a cache entry is unusable and was dropped: " + SandboxException.describe(cause) + ".");
  }

  Step step() {
    return step;
  }

  Keys keys() {
    return keys;
  }

  public BlobStore blobs() {
    return cache.blobs();
  }

  Reporter reporter() {
    return reporter;
  }
}
