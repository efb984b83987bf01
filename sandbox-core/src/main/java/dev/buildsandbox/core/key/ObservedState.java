package dev.buildsandbox.core.key;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Hasher;
import dev.buildsandbox.core.base.RowReader;
import dev.buildsandbox.core.base.RowWriter;
import java.io.IOException;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;

/** The state of everything that an observation names: the second step of the key. */
public record ObservedState(SortedMap<Dependency, State> states) {
  public static ObservedState empty() {
    return new ObservedState(new TreeMap<>());
  }

  public Digest key(Fingerprint fingerprint) {
    Hasher hasher = new Hasher().add("fingerprint", fingerprint.digest().hex());
    for (Map.Entry<Dependency, State> state : states.entrySet()) {
      hasher.add(state.getKey().section().tag, state.getKey().name(), state.getValue().text());
    }
    return hasher.finish();
  }

  public Observation observation() {
    return new Observation(new TreeSet<>(states.keySet()));
  }

  /** The states of one section as text, for a manifest. */
  public SortedMap<String, String> byName(Dependency.Section section) {
    SortedMap<String, String> named = new TreeMap<>();
    for (Map.Entry<Dependency, State> state : states.entrySet()) {
      if (state.getKey().section() == section) {
        named.put(state.getKey().name(), state.getValue().text());
      }
    }
    return named;
  }

  public ObservedState addAll(ObservedState more) {
    states.putAll(more.states);
    return this;
  }

  public static ObservedState parse(RowReader rows) throws IOException {
    ObservedState state = empty();
    for (Dependency.Section section : Dependency.Section.values()) {
      while (rows.next(section.tag)) {
        Dependency dependency = Dependency.parse(section, rows.text(1));
        state.states.put(dependency, dependency.parseState(rows.text(2)));
      }
    }
    return state;
  }

  public void print(RowWriter rows) throws IOException {
    for (Map.Entry<Dependency, State> state : states.entrySet()) {
      rows.add(state.getKey().section().tag, state.getKey().name(), state.getValue().text());
    }
  }
}
