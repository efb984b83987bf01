package dev.buildsandbox.core.key;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Hasher;
import dev.buildsandbox.core.base.RowReader;
import dev.buildsandbox.core.base.RowWriter;
import dev.buildsandbox.core.files.Entry;
import java.io.IOException;
import java.util.List;
import java.util.SortedMap;
import java.util.SortedSet;

/**
 * All that is known of an action before it runs: the first step of the key.
 *
 * @param settings everything else that can change a result, by the name a user knows it by
 * @param tools the declared tools and their digests
 * @param variables the names of the visible variables whose values may count
 */
public record Fingerprint(
    Digest command,
    SortedMap<String, String> settings,
    Digest inputs,
    SortedMap<String, String> tools,
    SortedSet<String> variables) {
  /** Raised whenever equal fields could come to mean a different result. */
  private static final String KEY_VERSION = "1";

  public Digest digest() {
    return new Hasher()
        .add("version", KEY_VERSION)
        .add("command", command.hex())
        .addPairs("setting", settings)
        .add("inputs", inputs.hex())
        .addPairs("tool", tools)
        .addEach("variables", variables)
        .finish();
  }

  /** The entries must be sorted by path. */
  public static Digest ofInputs(List<Entry> inputs) {
    Hasher hasher = new Hasher();
    for (Entry input : inputs) {
      hasher.add(input.flags(), input.path(), input.digest().hex(), input.link());
    }
    return hasher.finish();
  }

  public static Fingerprint parse(RowReader rows) throws IOException {
    return new Fingerprint(
        new Digest(rows.expect("command")),
        rows.pairs("setting"),
        new Digest(rows.expect("inputs")),
        rows.pairs("declared-tool"),
        rows.each("visible"));
  }

  public void print(RowWriter rows) throws IOException {
    rows.add("command", command.hex());
    rows.addPairs("setting", settings);
    rows.add("inputs", inputs.hex());
    rows.addPairs("declared-tool", tools);
    rows.addEach("visible", variables);
  }
}
