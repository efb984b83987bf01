package dev.buildsandbox.core.observe;

import dev.buildsandbox.core.base.RawPaths;
import dev.buildsandbox.core.declare.Declarations;
import dev.buildsandbox.core.process.FileTrace;
import dev.buildsandbox.core.process.PathUse;
import dev.buildsandbox.core.resolve.Resolution;
import dev.buildsandbox.core.tree.RelativePaths;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;

/** Finds the workspace's files that a declared action looked for, and that are no inputs. */
final class UndeclaredLookups implements FileTrace.Visitor {
  private static final int MAX = 200;

  private final Resolution resolved;
  private final PathNames names;
  private final SortedSet<String> files = new TreeSet<>();
  private final SortedSet<String> directories = new TreeSet<>();

  UndeclaredLookups(Resolution resolved, PathNames names) {
    this.resolved = resolved;
    this.names = names;
  }

  @Override
  public void visit(PathUse use) {
    boolean inPlace = resolved.placement().isInPlace();
    boolean wanted =
        inPlace
            ? use.kind() == PathUse.Kind.FILE
                && use.is(PathUse.Flag.USED)
                && !use.is(PathUse.Flag.WRITTEN)
            : use.wasMissed();
    String name = wanted && RawPaths.isText(use.path()) ? names.inWorkspace(use) : null;
    if (name == null || (inPlace && resolved.mode().mayProduce(resolved.declarations(), name))) {
      return;
    }
    Path path = resolved.layout().workspace().resolve(name);
    Declarations declarations = resolved.declarations();
    if (!path.toFile().exists()
        || resolved.inputs().staged().find(name) != null
        || resolved.records().current().paths().contains(name)
        || resolved.layout().isState(name)
        || declarations.excludes(path)) {
      return;
    }
    // A repository is of use only as a whole.
    int git = ("/" + name + "/").indexOf("/.git/");
    SortedSet<String> found = path.toFile().isFile() ? files : directories;
    if (found.size() < MAX && !resolved.layout().buildDirectory().startsWith(path)) {
      found.add(resolved.secrets().mask(git < 0 ? name : name.substring(0, git + ".git".length())));
    }
  }

  SortedSet<String> files() {
    return files;
  }

  /** Tools try so many directories that these are worth telling only of a failure. */
  List<String> withDirectories() {
    List<String> all = new ArrayList<>(files);
    for (String directory : directories) {
      if (!files.contains(directory)
          && !directories.contains(RelativePaths.parentOf(directory))
          && files.subSet(directory + "/", directory + "0").isEmpty()) {
        all.add(directory);
      }
    }
    return all;
  }
}
