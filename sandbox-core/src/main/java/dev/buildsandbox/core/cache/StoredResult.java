package dev.buildsandbox.core.cache;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.RowReader;
import dev.buildsandbox.core.base.RowWriter;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.ownership.Clearing;
import dev.buildsandbox.core.ownership.FileEffects;
import dev.buildsandbox.core.trace.TraceCoverage;
import dev.buildsandbox.core.trace.VariableUsage;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * What a successful run left, apart from the content of its files.
 *
 * @param isolation the level that it ran at, as the manifest gives it
 * @param log its output for replay; a file entry without a path
 */
public record StoredResult(
    int exitCode,
    long durationMillis,
    String isolation,
    Entry log,
    VariableUsage usage,
    FileEffects produced,
    TraceCoverage coverage,
    ReplayConditions conditions,
    Exemptions exemptions) {
  public static Entry logEntry(Digest digest, long size) {
    return Entry.file("", digest, size, false);
  }

  public List<Entry> outputs() {
    return produced.outputs();
  }

  /** Whether the two are records of one run. */
  public boolean isLike(StoredResult other) {
    boolean alike =
        durationMillis == other.durationMillis
            && isolation.equals(other.isolation)
            && log.sameAs(other.log)
            && outputs().size() == other.outputs().size();
    for (int i = 0; alike && i < outputs().size(); i++) {
      Entry ours = outputs().get(i);
      Entry theirs = other.outputs().get(i);
      alike =
          ours.path().equals(theirs.path())
              && ours.sameAs(theirs)
              && ours.mode() == theirs.mode()
              && ours.time() == theirs.time();
    }
    return alike;
  }

  /** One file for each distinct content that it names. Empty content needs no blob. */
  public Map<Digest, Entry> blobs() {
    Map<Digest, Entry> blobs = new HashMap<>();
    for (Entry output : produced.written()) {
      if (output.isFile() && output.size() > 0) {
        blobs.put(output.digest(), output);
      }
    }
    if (log.size() > 0) {
      blobs.put(log.digest(), log);
    }
    return blobs;
  }

  public static StoredResult parse(RowReader rows) throws IOException {
    int exitCode = Integer.parseInt(rows.expect("exit"));
    long millis = Long.parseLong(rows.expect("millis"));
    String isolation = rows.expect("isolation");
    Entry log = logEntry(new Digest(rows.expect("log")), rows.number(2));
    VariableUsage usage = VariableUsage.parse(rows);
    FileEffects produced = FileEffects.parse(rows);
    TraceCoverage coverage = TraceCoverage.parse(rows);
    return new StoredResult(
        exitCode,
        millis,
        isolation,
        log,
        usage,
        produced.with(Clearing.parse(rows)),
        coverage,
        ReplayConditions.parse(rows),
        Exemptions.parse(rows));
  }

  public void print(RowWriter rows) throws IOException {
    rows.add("exit", Integer.toString(exitCode));
    rows.add("millis", Long.toString(durationMillis));
    rows.add("isolation", isolation);
    rows.add("log", log.digest().hex(), Long.toString(log.size()));
    usage.print(rows);
    produced.print(rows);
    coverage.print(rows);
    produced.cleared().print(rows);
    conditions.print(rows);
    exemptions.print(rows);
  }
}
