package dev.buildsandbox.core.editor;

import dev.buildsandbox.core.base.Platform;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.base.Workers;
import dev.buildsandbox.core.ownership.Change;
import dev.buildsandbox.core.step.Layout;
import java.io.File;
import java.util.List;

/**
 * On Windows a file that is open cannot be replaced. Finding that out first keeps the outputs all
 * old or all new.
 */
final class OpenFiles {
  private static final int ATTEMPTS = 30;
  private static final long PAUSE_MILLIS = 100;

  private OpenFiles() {}

  /** Waits a little, as a virus scanner needs. */
  static void awaitClosed(Layout layout, List<Change> changes) {
    int attempts = ATTEMPTS;
    for (Change change : Platform.HERE.isUnix() ? List.<Change>of() : changes) {
      File file = layout.workspace().resolve(change.path()).toFile();
      boolean moves = change.writes() || change.removes();
      while (moves && file.isFile() && !file.renameTo(file)) {
        if (attempts-- == 0) {
          throw new SandboxException(
              change.path()
                  + " is held open by another program, such as an editor, a running application or a virus scanner. No output was changed. Close it there, and build again.");
        }
        Workers.pause(PAUSE_MILLIS);
      }
    }
  }
}
