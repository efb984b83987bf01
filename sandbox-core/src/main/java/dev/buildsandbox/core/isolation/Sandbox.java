package dev.buildsandbox.core.isolation;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.process.NativeHelpers;
import dev.buildsandbox.core.step.Confinement;
import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.step.Option;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Everything that a level needs to know to confine one command.
 *
 * @param visible host paths that it can read, wherever they lie
 * @param hidden host paths that it cannot
 * @param image the root to use instead of the host's
 */
public record Sandbox(
    Level level,
    SandboxDirectory directory,
    Path workspace,
    Confinement confinement,
    Collection<Path> visible,
    Collection<Path> hidden,
    @Nullable Path image,
    Use use) {
  static final Path MOUNTED_WORK = Path.of("/sandbox");
  static final Path MOUNTED_TEMP = Path.of("/sandbox.tmp");
  static final Path MOUNTED_RUN = Path.of("/run/sandbox");
  static final Path MOUNTED_HELPERS = Path.of("/run/sandbox-helpers");
  static final List<String> DEVICES = List.of("full", "null", "random", "urandom", "zero");

  private static final Path ROOT = Path.of("/");
  private static final Set<Path> IDENTITY = Set.of(Path.of("/etc/passwd"), Path.of("/etc/group"));

  /** What the sandbox is for. */
  public enum Use {
    ACTION,
    /** With the network, the terminal, and a writable image. */
    SHELL,
    /** With a writable image. */
    IMAGE_SETUP
  }

  /** Where the workspace's files really are. */
  public Path root() {
    return level.isInPlace() ? workspace : directory.work();
  }

  /** Where the command sees them. */
  public Path seenRoot() {
    return seenRoot(level, directory, workspace, confinement);
  }

  public static Path seenRoot(
      Level level, SandboxDirectory directory, Path workspace, Confinement confinement) {
    return level.isInPlace() || confinement.has(Option.KEEP_PATHS)
        ? workspace
        : level.hasOwnRoot() ? MOUNTED_WORK : directory.work();
  }

  public Path seenTemp() {
    return level.hasOwnRoot() ? MOUNTED_TEMP : directory.shortestTemp();
  }

  public static boolean isUsualDevice(Path path) {
    return path.startsWith("/dev")
        && path.getNameCount() == 2
        && DEVICES.contains(Directories.nameOf(path));
  }

  /** Where the command sees a part of {@link SandboxDirectory#run}. */
  public Path seen(Path inRun) {
    return level.hasOwnRoot() ? MOUNTED_RUN.resolve(directory.run().relativize(inRun)) : inRun;
  }

  public Path seenHelper(NativeHelpers helpers, String name) {
    return (level.hasOwnRoot() ? MOUNTED_HELPERS : helpers.directory()).resolve(name);
  }

  /** Whether a path that the command saw was the host's own file. */
  public boolean isHostPath(Path seen) {
    boolean isMasked = false;
    for (Path mask : hidden) {
      isMasked |= seen.startsWith(mask) && !isRevealed(seen, mask);
    }
    if (isMasked || isRevealed(seen, ROOT) || (!level.isEnforced() && seen.startsWith(workspace))) {
      return !isMasked;
    }
    boolean ours =
        seen.startsWith("/proc")
            || (seen.startsWith("/dev") && (level.hasOwnRoot() || !seen.startsWith("/dev/shm")))
            || seen.startsWith(directory.base())
            || isBelowAny(seen, confinement.writable())
            || (level.isEnforced() && seen.startsWith(workspace));
    if (level.hasOwnRoot()) {
      return !ours
          && image == null
          && !seen.startsWith(seenRoot())
          && !seen.startsWith("/tmp")
          && !IDENTITY.contains(seen);
    }
    return !ours;
  }

  /** Whether a visible path at or below the given one holds it. */
  private boolean isRevealed(Path seen, Path within) {
    for (Path path : visible) {
      if (seen.startsWith(path) && path.startsWith(within)) {
        return true;
      }
    }
    return false;
  }

  boolean hasNetwork() {
    return confinement.has(Option.NETWORK) || use == Use.SHELL;
  }

  public static boolean isBelowAny(Path path, Collection<Path> directories) {
    for (Path directory : directories) {
      if (path.startsWith(directory)) {
        return true;
      }
    }
    return false;
  }
}
