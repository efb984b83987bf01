package dev.buildsandbox.core.cache;

import dev.buildsandbox.core.base.AtomicFiles;
import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.RecordFormat;
import dev.buildsandbox.core.base.UnreadableFileException;
import dev.buildsandbox.core.files.Disk;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.key.Reason;
import dev.buildsandbox.core.key.ReasonCollector;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What one checkout remembers of a step. It lies outside the build directory, to survive a clean.
 */
public final class RunMemory {
  static final String FORCED = "forced";
  public static final String RECEIPT = "receipt";
  private static final RecordFormat INPUTS = new RecordFormat("inputs", 1);

  private final Path directory;
  private final Disk disk;
  private @Nullable LastRun last;
  private boolean isRead;

  /** Makes a memory whose reads go into no receipt. */
  public RunMemory(Path directory) {
    this(directory, Disk.withoutNotes());
  }

  public RunMemory(Path directory, Disk disk) {
    this.disk = disk;
    this.directory = directory;
  }

  public Optional<LastRun> lastRun() {
    if (!isRead) {
      Path file = directory.resolve(LastRun.FILE);
      last = disk.exists(file) ? LastRun.FORMAT.readIfIntact(file, LastRun::parse) : null;
      isRead = true;
    }
    return Optional.ofNullable(last);
  }

  /** What was found in the files of the checkout that the step has read. */
  public Excerpts excerpts() {
    return new Excerpts(directory.resolve("excerpts"));
  }

  public Set<String> products() {
    return lastRun().map(LastRun::products).orElse(Set.of());
  }

  /** Makes this the last run. */
  public void remember(LastRun run, List<Entry> inputs) throws IOException {
    LastRun earlier = lastRun().orElse(null);
    if (earlier != null && earlier.isLike(run)) {
      return;
    }
    Digest digest = run.fingerprint().inputs();
    if (earlier == null || !earlier.fingerprint().inputs().equals(digest)) {
      INPUTS.write(
          directory.resolve("inputs"),
          rows -> {
            rows.add("digest", digest.hex());
            Entry.printAll(rows, "input", inputs);
          });
    }
    LastRun.FORMAT.write(directory.resolve(LastRun.FILE), run::print);
    last = run;
  }

  /** Null if the list is lost, or belongs to another run. */
  public @Nullable List<Entry> inputsOf(LastRun run) {
    return readInputs(directory.resolve("inputs"), run.fingerprint().inputs());
  }

  public static @Nullable List<Entry> readInputs(Path file, Digest expected) {
    return INPUTS.readIfIntact(
        file,
        rows -> {
          if (!rows.expect("digest").equals(expected.hex())) {
            throw UnreadableFileException.damaged(file);
          }
          return Entry.parseAll(rows, "input");
        });
  }

  /** The differences from the last run, with what else is known of that run. */
  public List<Reason> explain(ReasonCollector differences) {
    boolean failed = Files.exists(directory.resolve("failed"));
    if (failed || lastRun().isEmpty()) {
      differences.add(failed ? Reason.Kind.LAST_RUN_FAILED : Reason.Kind.FIRST_RUN, "");
    }
    return differences.reasons();
  }

  /**
   * Whether a forced run has failed or was killed, which casts doubt on any result that would have
   * fitted.
   */
  public boolean isContradicted() {
    return disk.exists(directory.resolve(FORCED));
  }

  /** Without room for the note, the last run is forgotten, which also keeps it from being used. */
  public void noteForcedRun() {
    try {
      AtomicFiles.write(directory.resolve(FORCED), out -> {});
    } catch (IOException e) {
      directory.resolve(LastRun.FILE).toFile().delete();
    }
  }

  public void noteFailure() throws IOException {
    AtomicFiles.write(directory.resolve("failed"), out -> {});
  }

  /** A note that cannot be deleted only costs a run. */
  public void noteSuccess() {
    directory.resolve("failed").toFile().delete();
    directory.resolve(FORCED).toFile().delete();
  }
}
