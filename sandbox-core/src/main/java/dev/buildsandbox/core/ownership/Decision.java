package dev.buildsandbox.core.ownership;

import dev.buildsandbox.core.files.RelativePaths;
import dev.buildsandbox.core.files.Snapshot;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What {@link OutputRule} made of a result: the changes in order, and the record afterwards. */
public record Decision(
    FileEffects result, Map<String, Snapshot.Item> now, List<Change> changes, Ownership next) {

  /** The paths at which the workspace differs from the result. */
  public List<String> differences() {
    List<String> paths = new ArrayList<>();
    for (Change change : changes) {
      if (change.writes() || change.removes()) {
        paths.add(change.path());
      }
    }
    // A missing directory is told by what is missing in it.
    Set<String> parents = new HashSet<>();
    for (String path : paths) {
      parents.add(RelativePaths.parentOf(path));
    }
    paths.removeAll(parents);
    return paths;
  }
}
