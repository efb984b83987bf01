package dev.buildsandbox.core.rules;

import dev.buildsandbox.core.env.SecretSearch;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.key.Dependency;
import dev.buildsandbox.core.key.FileDependency;
import dev.buildsandbox.core.recording.Inference;
import dev.buildsandbox.core.recording.RuleContext;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.trace.PathAccess;
import java.io.IOException;
import java.io.Reader;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Lets the names in a directory outside the workspace stand in for its time. They count only if the
 * step asked for its status and went no further, or if it read a cache of fontconfig, which trusts
 * such times.
 */
public final class DirectoryTimes implements Inference {

  @Override
  public String name() {
    return "directory-times";
  }

  @Override
  public String unsoundIf() {
    return "A tool depends on a directory's time in another way.";
  }

  @Override
  public Reader read(RuleContext context) {
    return new Reader() {
      private final Map<Dependency, PathAccess> onlyAskedAbout = new TreeMap<>();
      private final Map<Dependency, PathAccess> entered = new TreeMap<>();
      private final SecretSearch secrets = context.resolved().secrets().search();
      private boolean trustsTimes;

      @Override
      public void visit(PathAccess access) throws IOException {
        trustsTimes |=
            access.triedToRead()
                && access.path().toString().contains("/fontconfig/")
                && keyedNameOf(access) != null;
        String name = !access.wasListed() && mayBeTimed(access) ? keyedNameOf(access) : null;
        if (name != null) {
          (access.wasEntered() ? entered : onlyAskedAbout)
              .put(new FileDependency.PathState(name).listing(), access);
        }
      }

      @Override
      public void afterRun(RunRecord.Builder record) {
        onlyAskedAbout.forEach(context.usedFiles()::add);
        if (trustsTimes) {
          entered.forEach(context.usedFiles()::add);
        }
        if (!onlyAskedAbout.isEmpty() || !entered.isEmpty()) {
          context.rules().relyOn(DirectoryTimes.this);
        }
      }

      private @Nullable String keyedNameOf(PathAccess access) {
        String name = access.wasUsed() ? context.names().of(access) : null;
        return name == null || secrets.inText(name).isPresent() ? null : name;
      }

      /** Nobody can depend on the time of a directory in which all sorts of things come and go. */
      private boolean mayBeTimed(PathAccess access) throws IOException {
        FileStatus status =
            access.showedDirectoryTime()
                    && access.kind() == PathAccess.Kind.DIRECTORY
                    && context.names().inWorkspace(access) == null
                ? FileStatus.ifReachable(access.path())
                : null;
        return status != null
            && (status.mode() & 0002) == 0
            && !access.path().endsWith(context.resolved().environment().textOf("HOME"));
      }
    };
  }
}
