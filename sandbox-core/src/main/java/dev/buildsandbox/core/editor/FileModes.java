package dev.buildsandbox.core.editor;

import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.base.Platform;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.files.Umask;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Sets permissions. {@link Umask} says which ones a result records. */
public final class FileModes {
  private FileModes() {}

  public static void apply(Entry entry, Path newFile) throws IOException {
    if (!Platform.HERE.isUnix()) {
      if (entry.readOnly()) {
        newFile.toFile().setWritable(false);
      }
    } else if (entry.mode() != 0) {
      set(newFile, entry.mode());
    } else if (entry.executable() || entry.readOnly()) {
      set(
          newFile,
          Umask.shownBy((Integer) Files.getAttribute(newFile, "unix:mode"))
              .ofNew(entry.executable(), entry.readOnly()));
    }
  }

  public static void set(Path path, int mode) throws IOException {
    if (Platform.HERE.isUnix()) {
      Files.setAttribute(path, "unix:mode", mode & 07777);
    }
  }

  /** A directory goes on handing its group down. */
  static void setPermissions(Path directory, int permissions) throws IOException {
    FileStatus now = requireNonNull(FileStatus.of(directory));
    if (now.permissions() != (permissions & 0777)) {
      set(directory, (permissions & 0777) | (now.mode() & 02000));
    }
  }
}
