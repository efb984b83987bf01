package dev.buildsandbox.core.rules;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.env.SecretSearch;
import dev.buildsandbox.core.key.FileDependency;
import dev.buildsandbox.core.recording.Inference;
import dev.buildsandbox.core.recording.RuleContext;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.trace.PathAccess;
import java.io.Reader;
import java.util.SortedSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Counts only those entries of the dynamic loader's cache that a step looked up, so that an
 * unrelated package reruns nothing.
 */
public final class LoaderLookups implements Inference {

  @Override
  public String name() {
    return "loader-lookups";
  }

  @Override
  public String unsoundIf() {
    return "A program has the loader look up a library, and then tries no file of that name.";
  }

  @Override
  public Reader read(RuleContext context) {
    return new Reader() {
      /**
       * The loader tries a file of each name that it looks up, whether or not its cache has that.
       */
      private final SortedSet<String> libraries = new TreeSet<>();

      private final SecretSearch secrets = context.resolved().secrets().search();
      private @Nullable PathAccess cache;

      @Override
      public void visit(PathAccess access) {
        String name = Directories.nameOf(access.path());
        if (name.contains(".so")
            && access.wasUsed()
            && !access.wasChanged()
            && context.names().inWorkspace(access) == null
            && secrets.inText(name).isEmpty()) {
          libraries.add(name);
        }
      }

      @Override
      public boolean takesOver(PathAccess access) {
        boolean isLookup =
            FileDependency.Libraries.isTheCache(access.path())
                && access.kind() == PathAccess.Kind.FILE
                && !access.wasUsedInFull()
                && !access.wasProbed();
        if (isLookup) {
          cache = access;
        }
        return isLookup;
      }

      @Override
      public void afterRun(RunRecord.Builder record) {
        if (cache != null) {
          context.usedFiles().add(FileDependency.Libraries.of(libraries), cache);
          context.rules().relyOn(LoaderLookups.this);
        }
      }
    };
  }
}
