package dev.buildsandbox.core.trace;

import dev.buildsandbox.core.base.RowReader;
import dev.buildsandbox.core.base.RowWriter;
import java.io.IOException;
import java.util.Optional;
import java.util.SortedSet;
import java.util.TreeSet;

/**
 * How well a run's use of files was seen.
 *
 * @param gap why the view was incomplete
 * @param undeclared the workspace's files that it looked for, and that are no inputs
 */
public record TraceCoverage(
    Optional<String> gap, SortedSet<String> undeclared, MissedLookups missedLookups) {
  /** What a command asked of the workspace and the environment, beyond what it was given. */
  public record Lookups(SortedSet<String> undeclared, MissedLookups missedLookups) {}

  public TraceCoverage(Optional<String> gap, Lookups lookups) {
    this(gap, lookups.undeclared(), lookups.missedLookups());
  }

  public TraceCoverage(Optional<String> gap, SortedSet<String> undeclared) {
    this(gap, undeclared, MissedLookups.UNKNOWN);
  }

  public static final TraceCoverage OF_EARLIER_RELEASE =
      unobserved("the result is from a release that did not observe files");

  public static TraceCoverage unobserved(String why) {
    return new TraceCoverage(Optional.of(why), new TreeSet<>());
  }

  public static TraceCoverage parse(RowReader rows) throws IOException {
    return rows.next("files-gap")
        ? new TraceCoverage(
            RowReader.unlessEmpty(rows.text(1)), rows.each("undeclared"), MissedLookups.parse(rows))
        : OF_EARLIER_RELEASE;
  }

  public void print(RowWriter rows) throws IOException {
    rows.add("files-gap", gap.orElse(""));
    rows.addEach("undeclared", undeclared);
    missedLookups.print(rows);
  }
}
