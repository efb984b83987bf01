package dev.buildsandbox.core.key;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.env.Role;
import dev.buildsandbox.core.env.SearchPath;
import dev.buildsandbox.core.env.Variable;
import dev.buildsandbox.core.files.Disk;
import dev.buildsandbox.core.resolve.Resolution;
import dev.buildsandbox.core.step.Layout;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * Keys a {@code PATH} that is passed through by what was found on it. The search {@code
 * ${PATH}/2/cc} stands for the first two places that have a {@code cc}.
 */
public final class PathSearches {

  private final Layout layout;
  private final Disk disk;
  private final List<Path> directories;

  /**
   * @param directories those of the {@code PATH}, free of links; none if its value is keyed
   */
  public PathSearches(Layout layout, Disk disk, List<Path> directories) {
    this.layout = layout;
    this.disk = disk;
    this.directories = directories;
  }

  public List<Path> directories() {
    return directories;
  }

  public static PathSearches of(Resolution resolved) {
    Variable path = resolved.environment().variables().get("PATH");
    Set<Path> directories = new LinkedHashSet<>();
    if (path != null
        && (path.role() == Role.PASS_THROUGH || path.role() == Role.SEARCHED)
        && resolved.placement().image() == null) {
      for (Path directory :
          SearchPath.directories(path.value().text(), resolved.invocation().workingDirectory())) {
        directories.add(Directories.real(directory));
      }
    }
    return new PathSearches(resolved.layout(), resolved.disk(), List.copyOf(directories));
  }

  /** The search for a name that got as far as the directory at this index. */
  public Dependency reaching(int last, String program) {
    int places = 1;
    for (Path directory : directories.subList(0, last)) {
      places += disk.exists(directory.resolve(program)) ? 1 : 0;
    }
    return FileDependency.ProgramSearch.of(places, program);
  }

  State find(String program, int places) {
    List<Path> found = new ArrayList<>();
    for (Path directory : directories) {
      if (found.size() < places && disk.exists(directory.resolve(program))) {
        found.add(directory);
      }
    }
    return stateOf(found);
  }

  State all() {
    return stateOf(directories);
  }

  private State stateOf(List<Path> found) {
    return found.isEmpty()
        ? FileState.ABSENT
        : new State.Value(String.join(":", found.stream().map(layout::portableName).toList()));
  }
}
