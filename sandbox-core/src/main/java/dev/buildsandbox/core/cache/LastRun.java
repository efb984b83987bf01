package dev.buildsandbox.core.cache;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.RecordFormat;
import dev.buildsandbox.core.base.RowReader;
import dev.buildsandbox.core.base.RowWriter;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.key.Fingerprint;
import dev.buildsandbox.core.key.ObservedState;
import dev.buildsandbox.core.key.Reason;
import dev.buildsandbox.core.key.ReasonCollector;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * An action's last success in one checkout.
 *
 * @param doubts why its result must not be used again; empty if it may
 */
public record LastRun(
    Fingerprint fingerprint,
    ObservedState state,
    StoredResult result,
    Ending ending,
    List<Reason> doubts) {
  public static final RecordFormat FORMAT = new RecordFormat("last-run", 4);
  public static final String FILE = "last-run";

  public static LastRun parse(RowReader rows) throws IOException {
    List<Reason> doubts = new ArrayList<>();
    while (rows.next("doubt")) {
      doubts.add(new Reason(Words.fromLabel(Reason.Kind.class, rows.text(1)), rows.text(2)));
    }
    return new LastRun(
        Fingerprint.parse(rows),
        ObservedState.parse(rows),
        StoredResult.parse(rows),
        Ending.parse(rows),
        doubts);
  }

  void print(RowWriter rows) throws IOException {
    for (Reason doubt : doubts) {
      rows.add("doubt", Words.label(doubt.kind()), doubt.name());
    }
    fingerprint.print(rows);
    state.print(rows);
    result.print(rows);
    ending.print(rows);
  }

  public Digest key() {
    return state.key(fingerprint);
  }

  /** The paths that this run and those before it have made, as far as they still matter. */
  public Set<String> products() {
    Set<String> products = new HashSet<>(ending.products());
    for (Entry output : result.outputs()) {
      products.add(output.path());
    }
    return products;
  }

  /** Adds what has changed since this run, apart from its inputs and outputs. */
  public void addChanges(
      Fingerprint now, ObservedState before, ObservedState after, ReasonCollector differences) {
    for (Reason doubt : doubts) {
      differences.add(doubt.inLaterBuild());
    }
    differences.compare(fingerprint, now);
    differences.compare(before, after);
  }

  /** Whether the two are records of one run that can be used again. */
  boolean isLike(LastRun other) {
    return doubts.isEmpty()
        && other.doubts.isEmpty()
        && ending.filesAsText().equals(other.ending.filesAsText())
        && ending.times().equals(other.ending.times())
        && ending.products().equals(other.ending.products())
        && key().equals(other.key())
        && result.isLike(other.result);
  }
}
