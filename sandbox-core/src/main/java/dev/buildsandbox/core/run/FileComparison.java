package dev.buildsandbox.core.run;

import dev.buildsandbox.core.files.Difference;
import dev.buildsandbox.core.files.OutputDifferences;
import dev.buildsandbox.core.ownership.FileEffects;
import java.io.IOException;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;

/** Compares the files of a run with those that a hit would have left. It is made before the run. */
public interface FileComparison {
  List<Difference> with(FileEffects run) throws IOException;

  /** For a command that starts without its earlier outputs, so that each run makes all of them. */
  static FileComparison ofWholeRuns(FileEffects stored) {
    return run -> between(stored, run);
  }

  /** The content is not quoted, because the differences go into logs and manifests. */
  static List<Difference> between(FileEffects first, FileEffects second) throws IOException {
    SortedMap<String, Difference> differences = new TreeMap<>();
    for (Difference difference :
        OutputDifferences.between(
            first.outputs(), second.outputs(), path -> "its content differs")) {
      differences.put(difference.subject(), difference);
    }
    for (String path : first.removed()) {
      if (!second.removed().contains(path)) {
        differences.put(path, new Difference(path, "removed only in the first run"));
      }
    }
    for (String path : second.removed()) {
      if (!first.removed().contains(path)) {
        differences.put(path, new Difference(path, "removed only in the second run"));
      }
    }
    return List.copyOf(differences.values());
  }
}
