package dev.buildsandbox.core.isolation;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.files.RelativePaths;
import dev.buildsandbox.core.process.NativeHelpers;
import dev.buildsandbox.core.process.ProcessSpec;
import dev.buildsandbox.core.step.Confinement;
import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.step.Option;
import java.io.IOException;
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
    Isolation isolation,
    SandboxDirectory directory,
    Path workspace,
    Confinement confinement,
    Collection<Path> visible,
    Collection<Path> hidden,
    @Nullable Path image,
    Use use) {
  static final List<String> DEVICES = List.of("full", "null", "random", "urandom", "zero");

  private static final Path ROOT = Path.of("/");

  /** What the sandbox is for. */
  public enum Use {
    STEP,
    /** An interactive shell, which has the network, the terminal, and a writable image. */
    SHELL,
    /** A setup command of an image, which may write to the image. */
    IMAGE_SETUP
  }

  public Level level() {
    return isolation.level();
  }

  /** Where the workspace's files really are. */
  public Path root() {
    return level().isInPlace() ? workspace : directory.work();
  }

  /** Where the command sees the workspace's files. */
  public Path seenRoot() {
    return isolation.seenRoot(directory, workspace, confinement);
  }

  public Path seenTemp() {
    return isolation.seenTemp(directory);
  }

  public static boolean isUsualDevice(Path path) {
    return path.startsWith("/dev")
        && path.getNameCount() == 2
        && DEVICES.contains(Directories.nameOf(path));
  }

  /** Where the command sees a part of {@link SandboxDirectory#run}. */
  public Path seen(Path inRun) {
    return inRun.startsWith(directory.run())
        ? isolation.seenRun(directory).resolve(directory.run().relativize(inRun))
        : inRun;
  }

  public Path seenHelper(NativeHelpers helpers, String name) {
    return isolation.seenHelpers(helpers).resolve(name);
  }

  /** Whether a path that the command saw was the host's own file. */
  public boolean isHostPath(Path seen) {
    boolean isMasked = false;
    for (Path mask : hidden) {
      isMasked |= seen.startsWith(mask) && !isRevealed(seen, mask);
    }
    if (isMasked
        || isRevealed(seen, ROOT)
        || (!level().isEnforced() && seen.startsWith(workspace))) {
      return !isMasked;
    }
    boolean ours =
        seen.startsWith("/proc")
            || (seen.startsWith("/dev") && !seen.startsWith("/dev/shm"))
            || seen.startsWith(directory.base())
            || isBelowAny(seen, confinement.writable())
            || (level().isEnforced() && seen.startsWith(workspace));
    return !ours && !isolation.replaces(this, seen);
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

  public Launch launch(ProcessSpec command, Set<Launch.Watch> watched, Launch.Attachment attachment)
      throws IOException {
    return isolation.launch(this, command, watched, attachment);
  }

  boolean hasNetwork() {
    return confinement.has(Option.NETWORK) || use == Use.SHELL;
  }

  public static boolean isBelowAny(Path path, Collection<Path> directories) {
    for (Path directory : directories) {
      if (RelativePaths.isAtOrBelow(path, directory)) {
        return true;
      }
    }
    return false;
  }
}
