package dev.buildsandbox.core.files;

import dev.buildsandbox.core.base.Directories;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Predicate;

/**
 * Which files belong to a snapshot.
 *
 * @param skipsDirectory directories that a walk does not enter, though a pattern may start in one
 * @param omits names that are left out wherever they are met
 */
public record Selection(
    Path workspace,
    List<PathPattern> includes,
    List<PathPattern> excludes,
    Predicate<Path> skipsDirectory,
    Predicate<String> omits) {
  /** Files that are named by their absolute paths, wherever they lie. */
  public static Selection outside(
      List<PathPattern> includes, List<PathPattern> excludes, Predicate<Path> skipsDirectory) {
    // No absolute path starts with a relative one.
    return new Selection(Path.of("none"), includes, excludes, skipsDirectory, name -> false);
  }

  String nameOf(Path path) {
    return RelativePaths.withSlashes(
        path.startsWith(workspace) ? workspace.relativize(path) : path);
  }

  boolean isExcluded(Path path) {
    return PathPattern.anyMatches(excludes, path);
  }

  /**
   * Whether a walk would find this file, or all in this directory that the given pattern would find
   * by way of a link to it.
   */
  boolean covers(Path path, boolean directory, PathPattern linking) {
    for (PathPattern include : includes) {
      boolean matches =
          directory
              ? path.startsWith(include.base()) && (include.takesAll() || include.equals(linking))
              : include.matches(path);
      if (matches && isReachable(path, include.base())) {
        return !omits.test(nameOf(path));
      }
    }
    return false;
  }

  private boolean isReachable(Path path, Path base) {
    for (Path step = path; !step.equals(base); step = Directories.parentOf(step)) {
      if (isExcluded(step)
          || Directories.nameOf(step).equals(".git")
          || skipsDirectory.test(step)) {
        return false;
      }
    }
    return !isExcluded(base);
  }
}
