package dev.buildsandbox.core.editor;

import dev.buildsandbox.core.base.Platform;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.files.FileStatus;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Permissions follow the umask, unless a command chose others. Special bits are never kept. */
public final class FileModes {
  private FileModes() {}

  /**
   * What to record of an output's permissions: 0 if they are those that the umask gives. A private
   * file stays private, even if only the umask made it so.
   *
   * @param usual the permissions of a new plain file
   */
  public static int chosen(FileStatus status, int usual) {
    int own = status.permissions() | (status.isDirectory() ? 0700 : 0400);
    int given =
        status.isDirectory()
            ? followingUmask(usual, true, false)
            : followingUmask(usual, status.isExecutable(), status.isReadOnly());
    return !Platform.HERE.isUnix()
            || status.isLink()
            || (own == given && (status.isDirectory() || (own & 0077) != 0))
        ? 0
        : own;
  }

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
          followingUmask(
              (Integer) Files.getAttribute(newFile, "unix:mode"),
              entry.executable(),
              entry.readOnly()));
    }
  }

  public static void set(Path path, int mode) throws IOException {
    if (Platform.HERE.isUnix()) {
      Files.setAttribute(path, "unix:mode", mode & 07777);
    }
  }

  private static int followingUmask(int usual, boolean executable, boolean readOnly) {
    int mode = (usual & 0666) | (executable ? (usual & 0444) >> 2 : 0);
    return readOnly ? mode & ~0222 : mode;
  }
}
