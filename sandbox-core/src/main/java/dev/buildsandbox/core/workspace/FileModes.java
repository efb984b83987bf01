package dev.buildsandbox.core.workspace;

import dev.buildsandbox.core.storage.Platform;
import dev.buildsandbox.core.tree.Entry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** The two permissions that an entry keeps. All others follow the umask. */
final class FileModes {
  private FileModes() {}

  static void apply(Entry entry, Path newFile) throws IOException {
    if (!entry.executable() && !entry.readOnly()) {
      return;
    }
    if (Platform.WINDOWS) {
      newFile.toFile().setWritable(!entry.readOnly());
      return;
    }
    int mode = (Integer) Files.getAttribute(newFile, "unix:mode") & 0666;
    if (entry.executable()) {
      mode |= (mode & 0444) >> 2;
    }
    Files.setAttribute(newFile, "unix:mode", entry.readOnly() ? mode & ~0222 : mode);
  }
}
