package dev.buildsandbox.core.ownership;

import dev.buildsandbox.core.base.RowReader;
import dev.buildsandbox.core.base.RowWriter;
import dev.buildsandbox.core.files.Difference;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.files.OutputDifferences;
import dev.buildsandbox.core.files.RelativePaths;
import dev.buildsandbox.core.step.Layout;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;

/**
 * What a command did to files.
 *
 * @param outputs what it wrote among its outputs, sorted by path
 * @param removed the files among its outputs that it found there and deleted or renamed
 * @param unread the files that it found there and is known to have replaced or deleted unread
 * @param discarded what it wrote or deleted outside its outputs
 * @param appended the logs that it added to, each with the digest and size of only what it added
 */
public record FileEffects(
    List<Entry> outputs,
    SortedSet<String> removed,
    SortedSet<String> unread,
    SortedSet<String> discarded,
    Clearing cleared,
    List<Entry> appended) {
  public static final FileEffects NOTHING = of(List.of());

  public FileEffects(
      List<Entry> outputs,
      SortedSet<String> removed,
      SortedSet<String> unread,
      SortedSet<String> discarded) {
    this(outputs, removed, unread, discarded, Clearing.NONE, List.of());
  }

  public static FileEffects of(List<Entry> outputs) {
    return new FileEffects(outputs, new TreeSet<>(), new TreeSet<>(), new TreeSet<>());
  }

  public FileEffects withOutputs(List<Entry> others) {
    return new FileEffects(others, removed, unread, discarded, cleared, appended);
  }

  public FileEffects with(Clearing other) {
    return new FileEffects(outputs, removed, unread, discarded, other, appended);
  }

  public FileEffects withDiscarded(SortedSet<String> names) {
    return new FileEffects(outputs, removed, unread, names, cleared, appended);
  }

  /** Its outputs, and what it added to logs. */
  public List<Entry> written() {
    if (appended.isEmpty()) {
      return outputs;
    }
    List<Entry> all = new ArrayList<>(outputs);
    all.addAll(appended);
    return all;
  }

  /** Whether the step could have done all of it. */
  public boolean staysWithin(Layout layout, Predicate<String> mayProduce) {
    for (String name : cleared.paths()) {
      if (layout.isReserved(name)) {
        return false;
      }
    }
    List<String> paths = new ArrayList<>(removed);
    for (Entry output : written()) {
      paths.add(output.path());
    }
    for (String path : paths) {
      if (!mayProduce.test(path) || layout.isReserved(path)) {
        return false;
      }
    }
    return true;
  }

  /** Whether no path leads out of the workspace, or through a file or link. */
  public boolean isSafe() {
    Set<String> paths = new HashSet<>();
    Set<String> parents = new HashSet<>();
    for (Entry output : written()) {
      if (!RelativePaths.isSafe(output.path())
          || !paths.add(output.path())
          || output.size() < 0
          || output.time() < 0
          || (output.kind() == Entry.Kind.LINK
              && (output.link().isEmpty() || output.link().indexOf('\0') >= 0))) {
        return false;
      }
      RelativePaths.addWithAncestors(RelativePaths.parentOf(output.path()), parents);
    }
    for (Entry output : written()) {
      if (!output.isDirectory() && parents.contains(output.path())) {
        return false;
      }
    }
    for (String path : removed) {
      if (!RelativePaths.isSafe(path)) {
        return false;
      }
    }
    return true;
  }

  public static FileEffects parse(RowReader rows) throws IOException {
    FileEffects produced =
        new FileEffects(
            Entry.parseAll(rows, "output"),
            rows.each("removed"),
            rows.each("replaced-unread"),
            new TreeSet<>(),
            Clearing.NONE,
            new ArrayList<>());
    // Version 2 lists apart those that were only appended to.
    produced.unread.removeAll(rows.each("extended"));
    produced.discarded.addAll(rows.each("discarded"));
    produced.appended.addAll(Entry.parseAll(rows, "appended"));
    if (!produced.isSafe() || !produced.appended.stream().allMatch(Entry::isFile)) {
      throw new IllegalArgumentException("unsafe path");
    }
    return produced;
  }

  public void print(RowWriter rows) throws IOException {
    Entry.printAll(rows, "output", outputs);
    rows.addEach("removed", removed);
    rows.addEach("replaced-unread", unread);

    rows.addEach("discarded", discarded);
    Entry.printAll(rows, "appended", appended);
  }

  /** The content is not quoted, because the differences go into logs and manifests. */
  public List<Difference> differencesTo(FileEffects second) throws IOException {
    SortedMap<String, Difference> differences = new TreeMap<>();
    for (Difference difference :
        OutputDifferences.between(outputs, second.outputs(), path -> "its content differs")) {
      differences.put(difference.subject(), difference);
    }
    for (String path : removed) {
      if (!second.removed().contains(path)) {
        differences.put(path, new Difference(path, "removed only in the first run"));
      }
    }
    for (String path : second.removed()) {
      if (!removed.contains(path)) {
        differences.put(path, new Difference(path, "removed only in the second run"));
      }
    }
    return List.copyOf(differences.values());
  }
}
