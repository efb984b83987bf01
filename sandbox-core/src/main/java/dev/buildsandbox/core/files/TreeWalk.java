package dev.buildsandbox.core.files;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Locales;
import dev.buildsandbox.core.base.SandboxException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;

/** Finds the files of a selection and their status, without reading them. */
final class TreeWalk {
  /** A file, a link that stays a link, or a directory that is empty or was reached by a link. */
  record Found(String name, Path path, FileStatus status, String link) {}

  private final Selection selection;
  private final Disk disk;
  private final IndexedStatuses statuses;
  private final SortedMap<String, Found> found = new TreeMap<>();
  final List<PathPattern> unmatched = new ArrayList<>();
  private final Set<Path> followedDirectories = new HashSet<>();
  private int matches;

  TreeWalk(Selection selection, Disk disk, IndexedStatuses statuses) throws IOException {
    this.statuses = statuses;
    this.disk = disk;
    this.selection = selection;
    for (PathPattern pattern : selection.includes()) {
      int before = matches;
      FileStatus status = disk.status(pattern.base());
      if (status != null) {
        visit(pattern, pattern.base(), selection.nameOf(pattern.base()), "", status);
      }
      if (pattern.isLiteral() ? status == null : matches == before) {
        unmatched.add(pattern);
      }
    }
  }

  Collection<Found> found() {
    return found.values();
  }

  private void visit(
      PathPattern pattern, Path path, String name, String belowBase, FileStatus status)
      throws IOException {
    if (selection.isExcluded(path)) {
      return;
    }
    if (status.isLink()) {
      visitLink(pattern, path, name, belowBase, status);
    } else if (status.isDirectory()) {
      visitDirectory(pattern, path, name, belowBase, status);
    } else if (pattern.matchesBelowBase(belowBase)) {
      add(name, path, status, "");
    }
  }

  private void visitDirectory(
      PathPattern pattern, Path path, String name, String belowBase, FileStatus status)
      throws IOException {
    boolean isBase = belowBase.isEmpty();

    if (!isBase && (!pattern.mayMatchBelow(belowBase) || selection.skipsDirectory().test(path))) {
      return;
    }
    int before = matches;

    List<Path> children = disk.list(path);
    for (Path child : children) {
      String childName = RelativePaths.nameOf(child);
      String wholeName = RelativePaths.join(name, childName);
      FileStatus childStatus =
          childName.equals(".git") ? null : statuses.statusOf(wholeName, child);
      if (childStatus != null) {
        visit(pattern, child, wholeName, RelativePaths.join(belowBase, childName), childStatus);
      }
    }
    boolean wanted =
        isBase
            ? pattern.isLiteral() && matches == before
            : children.isEmpty() && pattern.matchesBelowBase(belowBase);
    if (wanted && !name.isEmpty()) {
      add(name, path, status, "");
    }
  }

  private void visitLink(
      PathPattern pattern, Path path, String name, String belowBase, FileStatus status)
      throws IOException {
    Path target = Files.readSymbolicLink(path);
    String text = Locales.requireDecoded(target.toString());

    FileStatus behind = disk.statusOfTarget(path);
    if (behind != null && behind.isDirectory()) {
      if (pattern.treatsDirectoriesAlike()
          && (pattern.isLiteral() || !belowBase.isEmpty())
          && staysInside(pattern, path, target, true)) {
        add(name, path, status, text);
        return;
      }
      Path real = path.toRealPath();
      boolean loops =
          Directories.real(Directories.parentOf(path)).startsWith(real)
              || followedDirectories.contains(real);
      if (!loops) {
        followedDirectories.add(real);
        int before = matches;
        if (!selection.omits().test(name)) {
          visitDirectory(pattern, path, name, belowBase, behind);
        }
        followedDirectories.remove(real);
        if (matches > before) {
          add(name, path, behind, text);
        }
        return;
      }
    }
    if (pattern.matchesBelowBase(belowBase)) {
      add(
          name,
          path,
          behind == null || behind.isDirectory() || staysInside(pattern, path, target, false)
              ? status
              : behind,
          text);
    }
  }

  /** Whether the link, copied as it is, would lead to the same input in the sandbox. */
  private boolean staysInside(PathPattern pattern, Path link, Path target, boolean directory)
      throws IOException {
    Path resolved = link.resolveSibling(target).normalize();
    return !target.isAbsolute()
        && link.startsWith(selection.workspace())
        && resolved.startsWith(selection.workspace())
        && (target.normalize().equals(target)
            || Path.of(".").resolve(target.normalize()).equals(target))
        && selection.covers(resolved, directory, pattern)
        && Directories.real(resolved).equals(link.toRealPath());
  }

  private void add(String name, Path path, FileStatus status, String link) {
    matches++;
    if (selection.omits().test(name)) {
      return;
    }
    if (!status.isFile() && !status.isDirectory() && !status.isLink()) {
      throw new SandboxException(
          "the input "
              + name
              + " is a device, pipe or socket, which has no content to compare. Leave it out with <excludes>.");
    }
    Found earlier = found.get(name);
    // One pattern may have followed a link that another kept; what was followed has children.
    if (earlier == null || !status.isLink()) {
      found.put(name, new Found(name, path, status, link));
    }
    Entry.requireWithinLimit(found.size(), "input");
  }
}
