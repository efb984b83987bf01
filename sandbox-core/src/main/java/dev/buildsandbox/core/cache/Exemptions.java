package dev.buildsandbox.core.cache;

import dev.buildsandbox.core.base.RowReader;
import dev.buildsandbox.core.base.RowWriter;
import dev.buildsandbox.core.key.KeyRule;
import java.io.IOException;
import java.util.Optional;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * What was left out of a result's key, and why a per-run variable counts all the same.
 *
 * @param keyedBecause the evidence for each per-run variable that is in the key
 * @param network why its use of the network did not keep it out of the cache
 * @param rules the names of the {@link KeyRule}s that it relied on. Earlier releases stored none.
 * @param outline a checksum for each part of some files, by which the log names what changed in
 *     them
 */
public record Exemptions(
    SortedMap<String, String> keyedBecause,
    Optional<String> network,
    SortedSet<String> rules,
    SortedMap<String, String> outline) {
  public static final Exemptions NONE =
      new Exemptions(new TreeMap<>(), Optional.empty(), new TreeSet<>(), new TreeMap<>());

  static Exemptions parse(RowReader rows) throws IOException {
    return new Exemptions(
        rows.pairs("keyed-because"),
        rows.optional("network"),
        rows.each("rule"),
        rows.pairs("part"));
  }

  void print(RowWriter rows) throws IOException {
    rows.addPairs("keyed-because", keyedBecause);
    rows.addIfPresent("network", network);
    rows.addEach("rule", rules);
    rows.addPairs("part", outline);
  }
}
