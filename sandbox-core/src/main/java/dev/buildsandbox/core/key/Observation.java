package dev.buildsandbox.core.key;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Hasher;
import dev.buildsandbox.core.base.RowReader;
import dev.buildsandbox.core.base.RowWriter;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;

/** What one run turned out to depend on, without its state. */
public record Observation(SortedSet<Dependency> dependencies) {
  public static Observation none() {
    return new Observation(new TreeSet<>());
  }

  public boolean covers(Observation other) {
    return dependencies.containsAll(other.dependencies);
  }

  public Observation with(Observation other) {
    SortedSet<Dependency> both = new TreeSet<>(dependencies);
    both.addAll(other.dependencies);
    return new Observation(both);
  }

  public Digest digest() {
    Hasher hasher = new Hasher();
    for (Dependency.Section section : Dependency.Section.values()) {
      List<String> names = new ArrayList<>();
      for (Dependency dependency : dependencies) {
        if (dependency.section() == section) {
          names.add(dependency.name());
        }
      }
      // Version 1 had no files.
      if (section != Dependency.Section.FILE || !names.isEmpty()) {
        hasher.addEach(section.tag + "s", names);
      }
    }
    return hasher.finish();
  }

  public static Observation parse(RowReader rows) throws IOException {
    Observation observation = none();
    for (Dependency.Section section : Dependency.Section.values()) {
      while (rows.next(section.tag)) {
        observation.dependencies.add(Dependency.parse(section, rows.text(1)));
      }
    }
    return observation;
  }

  public void print(RowWriter rows) throws IOException {
    for (Dependency dependency : dependencies) {
      rows.add(dependency.section().tag, dependency.name());
    }
  }
}
