package dev.buildsandbox.core.ownership;

import dev.buildsandbox.core.base.Directories;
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

  /** Removes the directory of the manifests if it holds none, and nothing else that is needed. */
  public static void removeIfUnused(Layout layout) throws IOException {
    Path state = layout.stateDirectory(true);
    Path directory = Directories.parentOf(state);
    state.resolve("owned").toFile().delete();
    state.toFile().delete();
    Path ignore = directory.resolve(Directories.IGNORE_FILE);
    if (Directories.list(directory).stream().allMatch(ignore::equals)) {
      Files.deleteIfExists(ignore);
      directory.toFile().delete();
    }
  }
}
