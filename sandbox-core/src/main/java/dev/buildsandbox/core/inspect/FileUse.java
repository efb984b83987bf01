package dev.buildsandbox.core.inspect;

import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.files.RelativePaths;
import dev.buildsandbox.core.isolation.Sandbox;
import dev.buildsandbox.core.ownership.StatusListing;
import dev.buildsandbox.core.trace.FileTrace;
import dev.buildsandbox.core.trace.PathAccess;
import java.io.IOException;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * What a command did in a copy of the workspace.
 *
 * @param existing the files and directories that were there before
 * @param read the files and links that it used, and the directories that it listed
 * @param provided the directories that it tried to create, and that were there
 * @param gap why those may not be all
 */
record FileUse(
    NavigableMap<String, FileStatus> existing,
    SortedSet<String> read,
    SortedSet<String> written,
    SortedSet<String> provided,
    Optional<String> gap) {
  static NavigableMap<String, FileStatus> before(Sandbox sandbox) throws IOException {
    NavigableMap<String, FileStatus> existing = StatusListing.ofSandbox(sandbox.root()).nodes();
    FileStatus.awaitSettled(existing.values());
    return existing;
  }

  static FileUse after(Sandbox sandbox, NavigableMap<String, FileStatus> existing, FileTrace trace)
      throws IOException {
    FileUse use =
        new FileUse(existing, new TreeSet<>(), new TreeSet<>(), new TreeSet<>(), trace.gap());
    trace.forEach(
        path -> {
          if (path.path().startsWith(sandbox.seenRoot())) {
            use.add(sandbox.seenRoot().relativize(path.path()).toString(), path);
          }
        });
    StatusListing after = StatusListing.ofSandbox(sandbox.root());
    after
        .nodes()
        .forEach(
            (name, status) -> {
              if (status.isDirectory()
                  ? !existing.containsKey(name) && after.isEmptyDirectory(name)
                  : !status.looksLike(existing.get(name))) {
                use.written.add(name);
              }
            });
    return use;
  }

  /** A walk looks at every file that it lists, and would not miss one that was not there. */
  private void add(String name, PathAccess path) {
    boolean used =
        switch (path.kind()) {
          case DIRECTORY -> path.wasListed();
          case FILE, LINK ->
              path.wasRead()
                  || path.wasEditedInPlace()
                  || (path.wasUsed()
                      && !path.triedToWrite()
                      && (path.kind() == PathAccess.Kind.LINK
                          || !read.contains(RelativePaths.parentOf(name))));
          case MISSING, SPECIAL -> false;
        };
    if (used) {
      read.add(name);
    }
    if (path.kind() == PathAccess.Kind.DIRECTORY && path.triedToWrite()) {
      provided.add(name);
    }
  }

  boolean isDirectory(String name) {
    return name.isEmpty()
        || (existing.containsKey(name) && requireNonNull(existing.get(name)).isDirectory());
  }

  SortedSet<String> readBelow(String directory) {
    return read.subSet(directory + "/", directory + "0");
  }

  /** The files below a directory that were there before, and were not written. */
  Stream<String> untouchedBelow(String directory) {
    Set<String> below =
        directory.isEmpty()
            ? existing.keySet()
            : existing.subMap(directory + "/", directory + "0").keySet();
    return below.stream().filter(name -> !isDirectory(name) && !written.contains(name));
  }

  boolean wroteAtOrBelow(String path) {
    return path.isEmpty()
        ? !written.isEmpty()
        : written.contains(path) || !written.subSet(path + "/", path + "0").isEmpty();
  }
}
