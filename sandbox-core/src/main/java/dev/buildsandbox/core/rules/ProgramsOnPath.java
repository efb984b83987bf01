package dev.buildsandbox.core.rules;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.RawPaths;
import dev.buildsandbox.core.env.KnownTool;
import dev.buildsandbox.core.env.Secrets;
import dev.buildsandbox.core.key.Dependency;
import dev.buildsandbox.core.key.PathSearches;
import dev.buildsandbox.core.recording.PathNames;
import dev.buildsandbox.core.trace.FileTrace;
import dev.buildsandbox.core.trace.PathAccess;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** Tells from a trace which names a command looked for on a {@code PATH} that is passed through. */
public final class ProgramsOnPath implements FileTrace.Visitor {

  private final PathSearches searches;
  private final PathNames names;
  private final Map<String, Integer> lastPlaces = new HashMap<>();
  private boolean listed;

  public ProgramsOnPath(PathSearches searches, PathNames names) {
    this.searches = searches;
    this.names = names;
  }

  @Override
  public void visit(PathAccess use) {
    if (searches.directories().isEmpty() || use.path().getParent() == null) {
      return;
    }
    String inside = RawPaths.isText(use.path()) ? names.inWorkspace(use) : null;
    Path path = inside == null ? use.path() : searches.layout().workspace().resolve(inside);
    listed |= use.wasListed() && searches.directories().contains(path);
    listed |=
        use.triedToWrite()
            && KnownTool.Paths.PATH_READERS.all().stream().anyMatch(path.toString()::endsWith);
    int place = searches.directories().indexOf(path.getParent());
    // A search is keyed by what it finds after the run, which is of no use for a name that the run
    // made.
    boolean wasMade = use.kind() == PathAccess.Kind.MISSING && use.wasChanged();
    if (place >= 0 && use.wasUsed() && !wasMade) {
      lastPlaces.merge(Directories.nameOf(path), place, Math::max);
    }
  }

  /** Whoever lists a directory, or is not seen in full, may have looked for anything. */
  public Set<Dependency> searches(boolean isComplete, Secrets secrets) {
    lastPlaces.keySet().removeIf(program -> secrets.search().inText(program).isPresent());
    Set<Dependency> all = new TreeSet<>();
    lastPlaces.forEach((program, last) -> all.add(searches.reaching(last, program)));
    return !searches.directories().isEmpty() && (listed || !isComplete)
        ? Set.of(Dependency.ProgramSearch.whole())
        : all;
  }
}
