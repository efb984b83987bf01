package dev.buildsandbox.core.recording;

import dev.buildsandbox.core.base.RawPaths;
import dev.buildsandbox.core.files.RelativePaths;
import dev.buildsandbox.core.key.FileStates;
import dev.buildsandbox.core.resolve.Resolution;
import dev.buildsandbox.core.resolve.VariableReferences;
import dev.buildsandbox.core.trace.FileTrace;
import dev.buildsandbox.core.trace.MissedLookups;
import dev.buildsandbox.core.trace.PathAccess;
import dev.buildsandbox.core.trace.TraceCoverage;
import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableSet;
import java.util.SortedSet;
import java.util.TreeSet;

/** Finds the workspace's files that a declared step looked for, and those that it read. */
final class UndeclaredLookups implements FileTrace.Visitor {
  private static final int MAX_SOUGHT = 10_000;

  private final Resolution resolved;
  private final PathNames names;
  private final FileStates states;
  private final UndeclaredFiles undeclared;
  private final SortedSet<String> files = new TreeSet<>();
  private final SortedSet<String> directories = new TreeSet<>();
  private final List<String> read = new ArrayList<>();

  /** The shortest names are kept, since a project's own configuration lies near its top. */
  private final NavigableSet<String> sought =
      new TreeSet<>(
          Comparator.comparingInt(String::length).thenComparing(Comparator.naturalOrder()));

  UndeclaredLookups(Resolution resolved, PathNames names, FileStates states) {
    this.states = states;
    this.resolved = resolved;
    this.names = names;
    this.undeclared = new UndeclaredFiles(resolved);
  }

  @Override
  public void visit(PathAccess access) {
    boolean inPlace = resolved.placement().isInPlace();
    boolean wanted =
        inPlace
            ? access.kind() == PathAccess.Kind.FILE && access.wasUsed() && !access.triedToWrite()
            : access.wasMissed();
    if (access.kind() == PathAccess.Kind.FILE && (access.wasRead() || access.wasRun())) {
      addRead(access);
    }
    String name = wanted && RawPaths.isText(access.path()) ? names.inWorkspace(access) : null;
    if (name == null
        || (inPlace && states.mayProduce(name))
        || resolved.inputs().staged().find(name) != null) {
      return;
    }
    // In place, and among classes, a file that appears is in the key.
    if (!inPlace
        && !resolved.inputs().isKeyedByUse(name)
        && resolved.secrets().mask(name).equals(name)) {
      sought.add(name);
      if (sought.size() > MAX_SOUGHT) {
        sought.pollLast();
      }
    }
    File file = undeclared.pathOf(name).toFile();
    if (file.exists() && undeclared.isLeftOut(name)) {
      SortedSet<String> found = file.isFile() ? files : directories;
      if (found.size() < UndeclaredFiles.MAX) {
        found.add(undeclared.shown(name));
      }
    }
  }

  private void addRead(PathAccess access) {
    String name = names.inWorkspace(access);
    if (name != null) {
      read.add(name);
    } else if (resolved.layout().isMirrored(access.path())) {
      // It has followed a staged link to the source.
      read.add(resolved.layout().nameOf(access.path()));
    }
  }

  TraceCoverage.Lookups files() throws IOException {
    SortedSet<String> paths = new TreeSet<>();
    paths.addAll(sought);
    return new TraceCoverage.Lookups(
        files,
        resolved.watchesFiles()
            ? new MissedLookups(paths, VariableReferences.checksums(resolved, read))
            : VariableReferences.ofUnobserved(resolved));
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
