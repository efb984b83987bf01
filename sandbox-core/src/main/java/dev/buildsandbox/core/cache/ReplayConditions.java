package dev.buildsandbox.core.cache;

import dev.buildsandbox.core.base.RowReader;
import dev.buildsandbox.core.base.RowWriter;
import dev.buildsandbox.core.files.RelativePaths;
import dev.buildsandbox.core.files.Umask;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * What a step without declarations did besides writing and removing the files that it names, and
 * what that took for granted.
 *
 * @param wiped paths that it removed with all below them, whatever was there
 * @param unlinked paths at which it removed or replaced whatever file or link was there
 * @param emptied directories from which it removed its own earlier outputs, and that held nothing
 *     else
 * @param swept the names that it removed from those, or such a directory itself if that went too
 * @param provided paths that it overwrote or created without a look. A directory's ends in a slash.
 * @param sealed directories that hold only its outputs, and in which it would notice anything else
 * @param timed files by whose times it may have decided that it had nothing to do
 * @param order the rank in time of each file whose time it may have compared with another's
 * @param unsettled why the next run would not do the same
 */
public record ReplayConditions(
    SortedSet<String> wiped,
    SortedSet<String> unlinked,
    SortedSet<String> emptied,
    SortedSet<String> swept,
    SortedMap<String, Provision> provided,
    SortedSet<String> sealed,
    SortedSet<String> timed,
    SortedMap<String, String> order,
    Optional<String> unsettled,
    Exemptions allowances) {
  public static final ReplayConditions NONE =
      new ReplayConditions(
          new TreeSet<>(),
          new TreeSet<>(),
          new TreeSet<>(),
          new TreeSet<>(),
          new TreeMap<>(),
          new TreeSet<>(),
          new TreeSet<>(),
          new TreeMap<>(),
          Optional.empty(),
          Exemptions.NONE);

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

  public ReplayConditions with(Exemptions granted) {
    return new ReplayConditions(
        wiped, unlinked, emptied, swept, provided, sealed, timed, order, unsettled, granted);
  }

  /** The paths at which a restore removes what it finds. */
  public List<String> cleared() {
    List<String> all = new ArrayList<>(wiped);
    all.addAll(unlinked);
    all.addAll(emptied);
    return all;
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
    ReplayConditions footprint =
        new ReplayConditions(
            rows.each("wiped"),
            rows.each("unlinked"),
            rows.each("emptied"),
            rows.each("swept"),
            parseProvided(rows),
            rows.each("sealed"),
            rows.each("timed"),
            rows.pairs("order"),
            rows.optional("unsettled"),
            Exemptions.parse(rows));
    for (String name : footprint.cleared()) {
      if (!RelativePaths.isSafe(name)) {
        throw new IllegalArgumentException("unsafe path");
      }
    }
    return footprint;
  }

  private static SortedMap<String, Provision> parseProvided(RowReader rows) throws IOException {
    SortedMap<String, Provision> provided = new TreeMap<>();
    while (rows.next("provided")) {
      provided.put(rows.text(1), new Provision(rows.text(2), rows.text(3)));
    }
    return provided;
  }

  public void print(RowWriter rows) throws IOException {
    rows.addEach("wiped", wiped);
    rows.addEach("unlinked", unlinked);
    rows.addEach("emptied", emptied);
    rows.addEach("swept", swept);
    for (Map.Entry<String, Provision> path : provided.entrySet()) {
      rows.add("provided", path.getKey(), path.getValue().ifAbsent(), path.getValue().found());
    }
    rows.addEach("sealed", sealed);
    rows.addEach("timed", timed);
    rows.addPairs("order", order);
    rows.addIfPresent("unsettled", unsettled);
    allowances.print(rows);
  }
}
