package dev.buildsandbox.core.cache;

import dev.buildsandbox.core.base.RowReader;
import dev.buildsandbox.core.base.RowWriter;
import java.io.IOException;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * Why the result was cached despite network use, and why a per-run variable counts.
 *
 * @param keyedBecause the evidence for each variable of one run that is keyed after all
 * @param network why its use of the network did not keep it out of the cache
 */
public record Exemptions(SortedMap<String, String> keyedBecause, Optional<String> network) {
  public static final Exemptions NONE = new Exemptions(new TreeMap<>(), Optional.empty());

  static Exemptions parse(RowReader rows) throws IOException {
    return new Exemptions(rows.pairs("keyed-because"), rows.optional("network"));
  }

  void print(RowWriter rows) throws IOException {
    rows.addPairs("keyed-because", keyedBecause);
    rows.addIfPresent("network", network);
  }
}
