package dev.buildsandbox.core.run;

import dev.buildsandbox.core.fingerprint.Observation;
import dev.buildsandbox.core.fingerprint.Reason;
import dev.buildsandbox.core.tree.Entry;
import java.util.List;
import java.util.SortedSet;

/**
 * What one execution came to.
 *
 * @param error empty if it succeeded
 * @param doubts what changed under the command, so that its result must not be used again
 */
public record Attempt(
    Finished finished,
    Observation observation,
    List<Entry> outputs,
    SortedSet<String> discarded,
    String error,
    List<Reason> doubts) {
  public boolean succeeded() {
    return error.isEmpty();
  }

  public Attempt failing(String why) {
    return new Attempt(finished, observation, List.of(), discarded, why, doubts);
  }
}
