package dev.buildsandbox.core.key;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Hasher;
import dev.buildsandbox.core.base.RowReader;
import dev.buildsandbox.core.base.RowWriter;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.step.Layout;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * All that is known of a step before it runs: the first step of the key.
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

  /** Whether a fingerprint with these settings holds the names of all variables that are set. */
  public static boolean keysNames(Map<String, String> settings) {
    return !settings.containsKey(OwnSetting.VARIABLES.key);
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

  /**
   * Gathers the command and the settings, to which the work and the policy for outputs both add.
   */
  public static final class Builder {
    private final Layout layout;
    private final Hasher command = new Hasher();
    private final SortedMap<String, String> settings = new TreeMap<>();

    public Builder(Layout layout) {
      this.layout = layout;
    }

    /** Adds the next part of what is run, such as an argument. */
    public Builder command(String part, String text) {
      command.add(part, text);
      return this;
    }

    /**
     * Adds an argument, in which the paths of the checkout and the local repository do not count.
     */
    public Builder argument(String text) {
      return command("argument", layout.portable(Value.of(text)).octets());
    }

    public Builder setting(String name, String value) {
      settings.put(name, value);
      return this;
    }

    /** The items are escaped, so that no two lists read alike. An empty list adds nothing. */
    public Builder list(String name, Collection<String> items) {
      SortedSet<String> escaped = new TreeSet<>();
      for (String item : items) {
        escaped.add(item.replace("\\", "\\\\").replace(",", "\\,"));
      }
      return escaped.isEmpty() ? this : setting(name, String.join(", ", escaped));
    }

    public Builder paths(String name, List<Path> paths) {
      List<String> names = new ArrayList<>();
      for (Path path : paths) {
        names.add(layout.portableName(path));
      }
      return list(name, names);
    }

    /** Leaves out which variables are set. Each run must then key the names that matter to it. */
    public Builder withoutVariableNames() {
      return setting(OwnSetting.VARIABLES.key, "by name");
    }

    /** Call it only once. */
    public Fingerprint build(
        List<Entry> inputs, SortedMap<String, String> tools, SortedSet<String> variables) {
      return new Fingerprint(
          command.finish(),
          settings,
          ofInputs(inputs),
          tools,
          keysNames(settings) ? variables : new TreeSet<>());
    }
  }
}
