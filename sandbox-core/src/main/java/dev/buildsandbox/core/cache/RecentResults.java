package dev.buildsandbox.core.cache;

import dev.buildsandbox.core.base.AtomicFiles;
import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Hasher;
import dev.buildsandbox.core.base.RecordFormat;
import dev.buildsandbox.core.base.RowReader;
import dev.buildsandbox.core.base.SandboxHome;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.key.Fingerprint;
import dev.buildsandbox.core.key.Keys;
import dev.buildsandbox.core.key.ObservedState;
import dev.buildsandbox.core.key.Reason;
import dev.buildsandbox.core.key.ReasonCollector;
import dev.buildsandbox.core.step.Step;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * A step's latest results from any checkout that shares the cache. They are never restored from
 * here. A fresh checkout has no last run, and compares itself with these to say why it missed.
 */
public final class RecentResults {

  public static final RecordFormat FORMAT = new RecordFormat("recent", 1);
  private static final int KEPT = 4;

  private final Path directory;

  public RecentResults(Path directory) {
    this.directory = directory;
  }

  public Path directory() {
    return directory;
  }

  /** All that went into one key. */
  public record Recent(Fingerprint fingerprint, ObservedState state, List<Entry> inputs) {
    public static Recent parse(RowReader rows) throws IOException {
      return new Recent(
          Fingerprint.parse(rows), ObservedState.parse(rows), Entry.parseAll(rows, "input"));
    }
  }

  /** An earlier result, and how the present state differs from what it depended on. */
  public record Nearest(Digest key, List<Reason> differences) {}

  public static RecentResults of(Step step, SandboxHome home) {
    return new RecentResults(
        home.recent().resolve(Hasher.nameFor("action", step.id().qualified())));
  }

  public void add(Digest key, Recent recent) throws IOException {
    FORMAT.write(
        directory.resolve(key.hex()),
        rows -> {
          recent.fingerprint.print(rows);
          recent.state.print(rows);
          Entry.printAll(rows, "input", recent.inputs);
        });
    for (Path file : AtomicFiles.newestFirst(directory).stream().skip(KEPT).toList()) {
      Files.deleteIfExists(file);
    }
  }

  /** The one that differs from the present state in the fewest ways. */
  public Optional<Nearest> nearest(Keys keys, List<Entry> inputs) throws IOException {
    Optional<Nearest> fewest = Optional.empty();

    for (Path file : AtomicFiles.newestFirst(directory)) {
      Recent recent = FORMAT.readIfIntact(file, Recent::parse);
      if (recent == null) {
        continue;
      }
      ReasonCollector differences = new ReasonCollector();
      differences.compare(recent.fingerprint, keys.fingerprint());
      differences.compare(recent.state, keys.stateOf(recent.state.states().keySet()));
      differences.compareInputs(recent.inputs, inputs);
      differences.nameAdditions(recent.state, keys.world().files());
      List<Reason> reasons = differences.reasons();
      if (!reasons.isEmpty()
          && (fewest.isEmpty() || reasons.size() < fewest.get().differences.size())) {
        fewest = Optional.of(new Nearest(recent.state.key(recent.fingerprint), reasons));
      }
    }
    return fewest;
  }
}
