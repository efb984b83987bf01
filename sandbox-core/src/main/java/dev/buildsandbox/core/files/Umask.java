package dev.buildsandbox.core.files;

import dev.buildsandbox.core.base.Octets;

/**
 * Tells the permissions that somebody chose from those that any new file gets, so that results suit
 * users with another umask.
 */
public record Umask(int bits) {
  public static final Umask COMMON = new Umask(022);

  private static final String LABEL = "\nUmask:\t";

  /** Stands for no permissions at all, since 0 stands for the usual ones. */
  private static final int NONE = 01000;

  /** Only Linux tells it. Elsewhere it is taken to be the common one. */
  public static Umask ofThisProcess() {
    String status = Octets.ofKernelFile("/proc/self/status");
    int at = status.indexOf(LABEL) + LABEL.length();
    return status.contains(LABEL)
        ? new Umask(Integer.parseInt(status.substring(at, at + 4), 8))
        : COMMON;
  }

  /** 0 if a new directory, program or plain file would get just these. */
  public int unusual(boolean isDirectory, int permissions) {
    int usual = (isDirectory || (permissions & 0100) != 0 ? 0777 : 0666) & ~bits;
    // What is private stays private, even if only the umask made it so.
    return permissions == usual && (permissions & 0077) != 0
        ? 0
        : permissions == 0 ? NONE : permissions;
  }

  /** Undoes {@link #unusual}. */
  public int permissionsOf(Entry entry) {
    return entry.mode() != 0
        ? entry.mode() & 0777
        : (entry.isDirectory() || entry.executable() ? 0777 : 0666) & ~bits;
  }
}
