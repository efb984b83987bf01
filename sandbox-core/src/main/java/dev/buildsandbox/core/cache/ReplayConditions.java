package dev.buildsandbox.core.cache;

import dev.buildsandbox.core.base.RowReader;
import dev.buildsandbox.core.base.RowWriter;
import dev.buildsandbox.core.files.Umask;
import java.io.IOException;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * What the result of a step without declarations needs of the workspace, besides the files in its
 * key.
 *
 * @param provided paths that it overwrote or created without a look. A directory's ends in a slash.
 * @param sealed directories that hold only its outputs, and in which it would notice anything else
 * @param timed files by whose times it may have decided that it had nothing to do
 * @param order the rank in time of each file whose time it may have compared with another's
 * @param unsettled why the next run would not do the same
 */
public record ReplayConditions(
    SortedMap<String, Provision> provided,
    SortedSet<String> sealed,
    SortedSet<String> timed,
    SortedMap<String, String> order,
    Optional<String> unsettled) {
  public static final ReplayConditions NONE =
      new ReplayConditions(
          new TreeMap<>(), new TreeSet<>(), new TreeSet<>(), new TreeMap<>(), Optional.empty());

  /**
   * All that a path passes on when it is overwritten is its permissions.
   *
   * @param ifAbsent those that the command gives it if it is not there
   * @param found those that the command went on with
   */
  public record Provision(String ifAbsent, String found) {
    public static String describe(Umask umask, boolean isDirectory, int permissions) {
      int unusual = umask.unusual(isDirectory, permissions);
      return unusual != 0 ? Integer.toOctalString(unusual) : (permissions & 0100) != 0 ? "x" : "-";
    }
  }

  /** Equal times get one rank. */
  public static SortedMap<String, String> ranked(Map<String, Long> times) {
    long[] sorted =
        times.values().stream().mapToLong(Long::longValue).distinct().sorted().toArray();
    SortedMap<String, String> ranks = new TreeMap<>();
    times.forEach(
        (name, time) -> ranks.put(name, Integer.toString(Arrays.binarySearch(sorted, time))));
    return ranks;
  }

  public static ReplayConditions parse(RowReader rows) throws IOException {
    return new ReplayConditions(
        parseProvided(rows),
        rows.each("sealed"),
        rows.each("timed"),
        rows.pairs("order"),
        rows.optional("unsettled"));
  }

  private static SortedMap<String, Provision> parseProvided(RowReader rows) throws IOException {
    SortedMap<String, Provision> provided = new TreeMap<>();
    while (rows.next("provided")) {
      provided.put(rows.text(1), new Provision(rows.text(2), rows.text(3)));
    }
    return provided;
  }

  public void print(RowWriter rows) throws IOException {

    for (Map.Entry<String, Provision> path : provided.entrySet()) {
      rows.add("provided", path.getKey(), path.getValue().ifAbsent(), path.getValue().found());
    }
    rows.addEach("sealed", sealed);
    rows.addEach("timed", timed);
    rows.addPairs("order", order);
    rows.addIfPresent("unsettled", unsettled);
  }
}
