package dev.buildsandbox.core.ownership;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.step.Action;
import dev.buildsandbox.core.step.Layout;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Where records, temporary files and displaced files go. */
public final class StateDirectory {
  private StateDirectory() {}

  /** Creates it, hidden from git. */
  public static Path create(Layout layout, boolean forBuildDirectory) throws IOException {
    Path directory = Directories.create(layout.stateDirectory(forBuildDirectory));
    Directories.hideFromScans(forBuildDirectory ? Directories.parentOf(directory) : directory);
    return directory;
  }

  /** Takes the action's manifest away, and with the last one their directory. */
  public static void removeManifest(Action action) throws IOException {
    Path directory = Directories.parentOf(action.manifest());
    Files.deleteIfExists(action.manifest());
    // Its siblings may be writing there just now.
    if (action.mode().hasStarter()) {
      return;
    }
    action.layout().stateDirectory(true).resolve("owned").toFile().delete();
    action.layout().stateDirectory(true).toFile().delete();
    Path ignore = directory.resolve(Directories.IGNORE_FILE);
    if (Directories.list(directory).stream().allMatch(ignore::equals)) {
      Files.deleteIfExists(ignore);
      directory.toFile().delete();
    }
  }
}
