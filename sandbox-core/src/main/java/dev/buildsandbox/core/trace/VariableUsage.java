package dev.buildsandbox.core.trace;

import dev.buildsandbox.core.base.RowReader;
import dev.buildsandbox.core.base.RowWriter;
import java.io.IOException;
import java.util.Collection;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;

/**
 * What a run did with its variables.
 *
 * @param asked names that it looked up, and that were not set
 * @param gap why observation was incomplete
 * @param allReadBy the program that is why no variable was left unread
 */
public record VariableUsage(
    SortedSet<String> read,
    SortedSet<String> unread,
    SortedSet<String> asked,
    Optional<String> gap,
    Optional<String> allReadBy) {
  public static VariableUsage unobserved(String why) {
    return new VariableUsage(
        new TreeSet<>(), new TreeSet<>(), new TreeSet<>(), Optional.of(why), Optional.empty());
  }

  public static String whyAllCount(String program) {
    return program + " read every variable";
  }

  /** Whether a JVM went through the names of all variables, as its agent reports. */
  public boolean listedNames() {
    return asked.contains("=names");
  }

  public boolean isComplete() {
    return gap.isEmpty();
  }

  public Evidence evidenceFor(String name) {
    // The dynamic loader reads its own before the observer starts.
    boolean loaders =
        name.startsWith("LD_") || name.startsWith("MALLOC_") || name.equals("GLIBC_TUNABLES");
    if (!isComplete() || loaders) {
      return Evidence.ASSUMED;
    }
    return unread.contains(name)
        ? Evidence.UNREAD
        : read.contains(name) ? Evidence.READ : Evidence.ASSUMED;
  }

  /**
   * For a result that may be a hit, and so be older than the variable. A run cannot have read what
   * it did not have.
   */
  public Evidence evidenceInResultFor(String name) {
    boolean isNewer =
        isComplete() && !read.contains(name) && !unread.contains(name) && !asked.contains(name);
    return isNewer ? Evidence.UNREAD : evidenceFor(name);
  }

  public SortedSet<String> consumedAmong(Collection<String> names) {
    SortedSet<String> consumed = new TreeSet<>();
    for (String name : names) {
      if (evidenceFor(name) != Evidence.UNREAD) {
        consumed.add(name);
      }
    }
    return consumed;
  }

  public SortedSet<String> missedAmong(Set<String> hidden) {
    SortedSet<String> missed = new TreeSet<>(asked);
    missed.retainAll(hidden);
    return missed;
  }

  public static VariableUsage parse(RowReader rows) throws IOException {
    return new VariableUsage(
        rows.each("read"),
        rows.each("unread"),
        rows.each("asked"),
        RowReader.unlessEmpty(rows.expect("gap")),
        rows.optional("all-read-by"));
  }

  public void print(RowWriter rows) throws IOException {
    rows.addEach("read", read);
    rows.addEach("unread", unread);
    rows.addEach("asked", asked);
    rows.add("gap", gap.orElse(""));
    rows.addIfPresent("all-read-by", allReadBy);
  }
}
