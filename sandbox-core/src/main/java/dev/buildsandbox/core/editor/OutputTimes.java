package dev.buildsandbox.core.editor;

import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.files.Snapshot;
import dev.buildsandbox.core.ownership.Change;
import dev.buildsandbox.core.ownership.Decision;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;

/** Gives outputs the current time, in the order in which they were written. Touches nothing. */
final class OutputTimes {
  /** Files of one kind that are written this close together are not made from each other. */
  private static final long BATCH_MICROS = 50_000;

  private static final long MAX_STEP_NANOS = 1_000_000;
  private static final long MIN_STEP_NANOS = 1_000;
  private static final long SPREAD_NANOS = 10_000_000;

  private OutputTimes() {}

  /**
   * The new time, in nanoseconds, of each file that needs one. A file that is in place keeps its
   * time, unless the command touched it or it would be older than one that it may be made from.
   */
  static Map<String, Long> of(Decision decision, Predicate<String> isInput, long clock) {
    Set<String> written = new HashSet<>();
    Set<String> passedOver = new HashSet<>();
    for (Change change : decision.changes()) {
      if (change.writes() || change.kind() == Change.Kind.TELL) {
        (change.writes() ? written : passedOver).add(change.path());
      }
    }
    NavigableMap<Long, List<Entry>> ranks = new TreeMap<>();
    for (Entry output : decision.result().outputs()) {
      Snapshot.Item current = decision.now().get(output.path());
      if (output.isFile()
          && !passedOver.contains(output.path())
          && (written.contains(output.path())
              || (current != null && output.hasContentOf(current.entry())))) {
        ranks.computeIfAbsent(output.time(), none -> new ArrayList<>()).add(output);
      }
    }
    long step =
        Math.max(MIN_STEP_NANOS, Math.min(MAX_STEP_NANOS, SPREAD_NANOS / (ranks.size() + 1)));
    Map<String, Long> times = new HashMap<>();
    NavigableMap<Long, Long> newestUpTo = new TreeMap<>(Map.of(Long.MIN_VALUE, 0L));
    Newest newest = new Newest("", 0, 0);
    long fresh = clock;
    for (Map.Entry<Long, List<Entry>> rank : ranks.entrySet()) {
      long beforeBatch =
          requireNonNull(newestUpTo.floorEntry(rank.getKey() - BATCH_MICROS)).getValue();
      Newest earlier = newest;
      Long renewed = fresh;
      for (Entry output : rank.getValue()) {
        String path = output.path();
        String kind = extensionOf(path);
        long time =
            written.contains(path) || isInput.test(path)
                ? -1
                : Math.min(clock, requireNonNull(decision.now().get(path)).status().modified());
        if (time < Math.max(beforeBatch, earlier.otherThan(kind))) {
          times.put(path, renewed);
          time = fresh;
        }
        newest = newest.with(kind, time);
      }
      newestUpTo.put(rank.getKey(), newest.time);
      fresh += step;
    }
    return times;
  }

  private static String extensionOf(String path) {
    int dot = path.lastIndexOf('.');
    return dot > path.lastIndexOf('/') ? path.substring(dot) : "";
  }

  /** The latest time so far, its file's kind, and the latest of any other kind. */
  private record Newest(String kind, long time, long ofOtherKinds) {
    long otherThan(String other) {
      return kind.equals(other) ? ofOtherKinds : time;
    }

    Newest with(String other, long otherTime) {
      return otherTime > time
          ? new Newest(other, otherTime, otherThan(other))
          : new Newest(
              kind, time, kind.equals(other) ? ofOtherKinds : Math.max(ofOtherKinds, otherTime));
    }
  }
}
