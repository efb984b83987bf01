package dev.buildsandbox.core.files;

import dev.buildsandbox.core.base.Octets;
import dev.buildsandbox.core.base.Platform;

/**
 * Tells the permissions that somebody chose from those that any new file gets, so that results suit
 * users with another umask.
 */
public record Umask(int bits) {
  public static final Umask COMMON = new Umask(022);

  private static final String LABEL = "\nUmask:\t";

  /** Stands for no permissions at all, since 0 stands for the usual ones. */
  private static final int NONE = 01000;

  /** Reads the umask. Only Linux offers that, and elsewhere it is taken to be the common one. */
  public static Umask ofThisProcess() {
    String status = Octets.ofKernelFile("/proc/self/status");
    int at = status.indexOf(LABEL) + LABEL.length();
    return status.contains(LABEL)
        ? new Umask(Integer.parseInt(status.substring(at, at + 4), 8))
        : COMMON;
  }

  /** 0 if a new directory, program or plain file would get just these. */
  public int unusual(boolean isDirectory, int permissions) {
    int usual = ofNew(isDirectory || (permissions & 0100) != 0, false);
    // What is private stays private, even if only the umask made it so.
    return permissions == usual && (permissions & 0077) != 0
        ? 0
        : permissions == 0 ? NONE : permissions;
  }

  /** Undoes {@link #unusual}. */
  public int permissionsOf(Entry entry) {
    return entry.mode() != 0
        ? entry.mode() & 0777
        : ofNew(entry.isDirectory() || entry.executable(), false);
  }

  /** The one that gave a new plain file this mode. Whoever may read a new program may run it. */
  public static Umask shownBy(int modeOfNewFile) {
    return new Umask(~((modeOfNewFile & 0666) | (modeOfNewFile & 0444) >> 2) & 0777);
  }

  /** The permissions of a new file that nobody has chosen others for. */
  public int ofNew(boolean executable, boolean readOnly) {
    return (executable ? 0777 : 0666) & ~bits & (readOnly ? ~0222 : 0777);
  }

  /**
   * The permissions of a declared output, or 0 if they are the usual ones. Whether it is read-only
   * is recorded apart, and its owner can always read it.
   */
  public int chosenForOutput(FileStatus status) {
    int own = status.permissions() | (status.isDirectory() ? 0700 : 0400);
    int given =
        status.isDirectory()
            ? ofNew(true, false)
            : ofNew(status.isExecutable(), status.isReadOnly());
    return !Platform.HERE.isUnix()
            || status.isLink()
            || (own == given && (status.isDirectory() || (own & 0077) != 0))
        ? 0
        : own;
  }
}
