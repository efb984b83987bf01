package dev.buildsandbox.core.rules;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.RawPaths;
import dev.buildsandbox.core.env.SecretSearch;
import dev.buildsandbox.core.key.Dependency;
import dev.buildsandbox.core.key.FileDependency;
import dev.buildsandbox.core.key.PathSearches;
import dev.buildsandbox.core.recording.Inference;
import dev.buildsandbox.core.recording.RuleContext;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.trace.PathAccess;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Keys a {@code PATH} that is passed through by the programs that a step looked for on it, and not
 * by its value.
 */
public final class ProgramsOnPath implements Inference {
  /** CMake takes libraries and headers from beside the directories of the PATH. */
  private static final String MADE_BY_READER_OF_ALL = "/CMakeCache.txt";

  @Override
  public String name() {
    return "programs-on-path";
  }

  @Override
  public String unsoundIf() {
    return "A tool that is not a test uses the value itself, and does not write it.";
  }

  @Override
  public Reader read(RuleContext context) {
    return new Reader() {
      private final PathSearches searches = context.world().searches();
      private final Map<String, Integer> lastPlaces = new HashMap<>();
      private boolean usedAll;

      @Override
      public void visit(PathAccess access) {
        if (searches.directories().isEmpty() || access.path().getParent() == null) {
          return;
        }
        String inside = RawPaths.isText(access.path()) ? context.names().inWorkspace(access) : null;
        Path path =
            inside == null || context.sandbox().level().isInPlace()
                ? access.path()
                : context.layout().workspace().resolve(inside);
        usedAll |= access.wasListed() && searches.directories().contains(path);
        usedAll |= access.triedToWrite() && path.toString().endsWith(MADE_BY_READER_OF_ALL);
        int place = searches.directories().indexOf(path.getParent());
        // A search is keyed by what it finds after the run, which would include what the run made.
        boolean wasMade = access.kind() == PathAccess.Kind.MISSING && access.wasChanged();
        if (place >= 0 && access.wasUsed() && !wasMade) {
          lastPlaces.merge(Directories.nameOf(path), place, Math::max);
        }
      }

      @Override
      public void afterRun(RunRecord.Builder record) throws IOException {
        if (searches.directories().isEmpty() || !context.resolved().watchesFiles()) {
          return;
        }
        // Whoever lists a directory, or is not seen in full, may have looked for anything.
        if (usedAll || !context.exit().trace().isComplete()) {
          record.dependOn(context.world().stateOf(Set.of(FileDependency.ProgramSearch.whole())));
          return;
        }
        SecretSearch secrets = context.resolved().secrets().search();
        List<Dependency> all = new ArrayList<>();
        lastPlaces.forEach(
            (program, last) -> {
              if (secrets.inText(program).isEmpty()) {
                all.add(searches.reaching(last, program));
              }
            });
        record.dependOn(context.world().stateOf(all));
        context.rules().relyOn(ProgramsOnPath.this);
      }
    };
  }
}
