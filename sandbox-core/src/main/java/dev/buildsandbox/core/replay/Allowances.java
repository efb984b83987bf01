package dev.buildsandbox.core.replay;

import dev.buildsandbox.core.base.RowReader;
import dev.buildsandbox.core.base.RowWriter;
import java.io.IOException;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * What a step without declarations was let off.
 *
 * @param keyedBecause the evidence for each variable of one run that is keyed after all
 * @param network why its use of the network did not keep it out of the cache
 */
public record Allowances(SortedMap<String, String> keyedBecause, Optional<String> network) {
  public static final Allowances NONE = new Allowances(new TreeMap<>(), Optional.empty());

  static Allowances parse(RowReader rows) throws IOException {
    return new Allowances(rows.pairs("keyed-because"), rows.optional("network"));
  }

  void print(RowWriter rows) throws IOException {
    rows.addPairs("keyed-because", keyedBecause);
    rows.addIfPresent("network", network);
  }
}
