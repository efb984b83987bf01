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
 * A step's last success in one checkout.
 *
 * @param reasonsAgainstReuse why its result must not be used again; empty if it may
 */
public record LastRun(
    Fingerprint fingerprint,
    ObservedState state,
    StoredResult result,
    FinalState finalState,
    List<Reason> reasonsAgainstReuse) {
  public static final RecordFormat FORMAT = new RecordFormat("last-run", 4);
  public static final String FILE = "last-run";

  public static LastRun parse(RowReader rows) throws IOException {
    List<Reason> reasonsAgainstReuse = new ArrayList<>();
    while (rows.next("doubt")) {
      reasonsAgainstReuse.add(
          new Reason(Words.fromLabel(Reason.Kind.class, rows.text(1)), rows.text(2)));
    }
    return new LastRun(
        Fingerprint.parse(rows),
        ObservedState.parse(rows),
        StoredResult.parse(rows),
        FinalState.parse(rows),
        reasonsAgainstReuse);
  }

  void print(RowWriter rows) throws IOException {
    for (Reason against : reasonsAgainstReuse) {
      rows.add("doubt", Words.label(against.kind()), against.name());
    }
    fingerprint.print(rows);
    state.print(rows);
    result.print(rows);
    finalState.print(rows);
  }

  public Digest key() {
    return state.key(fingerprint);
  }

  /** The paths that this run and those before it have made, as far as they still matter. */
  public Set<String> products() {
    Set<String> products = new HashSet<>(finalState.products());
    for (Entry output : result.outputs()) {
      products.add(output.path());
    }
    return products;
  }

  /** Adds what has changed since this run, apart from its inputs and outputs. */
  public void addChanges(
      Fingerprint now, ObservedState before, ObservedState after, ReasonCollector differences) {
    for (Reason against : reasonsAgainstReuse) {
      differences.add(against.inLaterBuild());
    }
    differences.compare(fingerprint, now);
    differences.compare(before, after);
  }

  /** Whether the two are records of one run that can be used again. */
  boolean isLike(LastRun other) {
    return reasonsAgainstReuse.isEmpty()
        && other.reasonsAgainstReuse.isEmpty()
        && finalState.filesAsText().equals(other.finalState.filesAsText())
        && finalState.times().equals(other.finalState.times())
        && finalState.products().equals(other.finalState.products())
        && result.isLike(other.result)
        && key().equals(other.key());
  }
}
