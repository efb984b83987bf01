package dev.buildsandbox.core.cache;

import dev.buildsandbox.core.base.RowReader;
import dev.buildsandbox.core.base.RowWriter;
import dev.buildsandbox.core.key.Dependency;
import dev.buildsandbox.core.key.ObservedState;
import dev.buildsandbox.core.key.State;
import java.io.IOException;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * How a step without declarations left the workspace, beside its outputs and what it found and left
 * alone.
 *
 * @param files the states that differ from those that it found, or that it did not depend on
 * @param times of the files whose times count
 * @param products what earlier runs made, and this one found
 */
public record FinalState(
    SortedMap<Dependency, State> files,
    SortedMap<String, String> times,
    SortedSet<String> products) {
  public static final FinalState NONE =
      new FinalState(new TreeMap<>(), new TreeMap<>(), new TreeSet<>());

  static FinalState parse(RowReader rows) throws IOException {
    SortedMap<Dependency, State> files = new TreeMap<>();
    while (rows.next("left")) {
      Dependency dependency = Dependency.parse(Dependency.Section.FILE, rows.text(1));
      files.put(dependency, dependency.parseState(rows.text(2)));
    }
    return new FinalState(files, rows.pairs("time"), rows.each("product"));
  }

  SortedMap<String, String> filesAsText() {
    return new ObservedState(files).byName(Dependency.Section.FILE);
  }

  void print(RowWriter rows) throws IOException {
    rows.addPairs("left", filesAsText());
    rows.addPairs("time", times);
    rows.addEach("product", products);
  }
}
