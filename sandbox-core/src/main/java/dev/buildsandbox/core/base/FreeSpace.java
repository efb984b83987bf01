package dev.buildsandbox.core.base;

import java.io.File;
import java.nio.file.Path;

/** Free space for what the plugin writes around a command, which must never fail for lack of it. */
public final class FreeSpace {
  public static final String NONE_LEFT = "No space left on device";

  /** What a run is not begun without. */
  private static final long FOR_A_RUN = 1024 * 1024;

  private FreeSpace() {}

  /**
   * The free bytes on the disk on which the path is, or would be. The largest number if the disk
   * does not say.
   */
  public static long at(Path path) {
    File file = path.toFile();
    while (!file.exists() && file.getParentFile() != null) {
      file = file.getParentFile();
    }
    return file.getTotalSpace() == 0 ? Long.MAX_VALUE : file.getUsableSpace();
  }

  public static boolean isShortAt(Path path) {
    return at(path) < FOR_A_RUN;
  }

  /** Whether the disk is short of room, and {@link #spare} has more. */
  public static boolean needsSpareDirectory(Path path) {
    return isShortAt(path) && at(spare()) > at(path);
  }

  /** A new name in the machine's temporary directory. Whoever creates it deletes it. */
  public static Path spare() {
    return AtomicFiles.temporaryIn(
        Directories.real(Path.of(System.getProperty("java.io.tmpdir")).toAbsolutePath()));
  }

  /** Warns once in a build that the home could not be written. */
  public static void warn(Reporter reporter, SandboxHome home, String cause) {
    reporter.warnOnce(
        "cache write",
        "results are not cached, because sandbox.home (%s) cannot be written: %s. The build is not affected. Free some space there, for example with sandbox:gc, or set sandbox.home to another directory."
            .formatted(home.root(), cause));
  }
}
