package dev.buildsandbox.core.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Locales;
import dev.buildsandbox.core.base.Platform;
import java.io.File;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.Locale;
import java.util.Set;

/** Paths with forward slashes, relative to the workspace. The empty one is the workspace itself. */
public final class RelativePaths {
  private RelativePaths() {}

  public static boolean isAtOrBelow(String path, String ancestor) {
    return ancestor.isEmpty()
        || (path.startsWith(ancestor)
            && (path.length() == ancestor.length() || path.charAt(ancestor.length()) == '/'));
  }

  /** As {@link Path#startsWith}, which a cold JVM takes several times as long over. */
  public static boolean isAtOrBelow(Path path, Path ancestor) {
    String text = ancestor.toString();
    return (Platform.HERE.isUnix() && text.length() > 1 && text.indexOf('\ufffd') < 0)
        ? isAtOrBelow(path.toString(), text)
        : path.startsWith(ancestor);
  }

  /** The way from a directory to a path that is at or below it. */
  public static String below(Path ancestor, Path path) {
    String text = path.toString();
    int start = ancestor.toString().length();
    // Only relativize resolves a name such as "..".
    return (Platform.HERE.isUnix()
            && start > 1
            && start < text.length()
            && text.indexOf("/.", start) < 0)
        ? text.substring(start + 1)
        : withSlashes(ancestor.relativize(path));
  }

  public static String parentOf(String path) {
    return path.substring(0, Math.max(0, path.lastIndexOf('/')));
  }

  public static String join(String directory, String name) {
    return directory.isEmpty() || directory.endsWith("/")
        ? directory + name
        : directory + "/" + name;
  }

  /** Whether a path from a stored file stays below the directory that it is resolved against. */
  public static boolean isSafe(String path) {
    String padded = "/" + path + "/";
    return !padded.contains("//")
        && !padded.contains("/../")
        && !padded.contains("/./")
        && path.indexOf('\0') < 0
        && !(!Platform.HERE.isUnix() && (path.contains("\\") || path.contains(":")));
  }

  /** Whether one of the directories lies above the path. */
  public static boolean isBelowAny(String path, Set<String> directories) {
    String above = path;
    while (!above.isEmpty() && !directories.isEmpty()) {
      above = parentOf(above);
      if (directories.contains(above)) {
        return true;
      }
    }
    return false;
  }

  /** Adds the directory and all above it. */
  public static void addWithAncestors(String directory, Set<String> directories) {
    String current = directory;
    while (!current.isEmpty() && directories.add(current)) {
      current = parentOf(current);
    }
  }

  /** Equal for names that a file system may take for one, as those of Windows and macOS do. */
  public static String folded(String path) {
    return Normalizer.normalize(path, Normalizer.Form.NFC).toLowerCase(Locale.ROOT);
  }

  public static String withSlashes(Path path) {
    return path.toString().replace(File.separatorChar, '/');
  }

  /** The last name of a listed file, which must lead back to that file. */
  public static String nameOf(Path listed) {
    String name = Directories.nameOf(listed);
    if (name.indexOf('\ufffd') >= 0
        && !(Locales.NATIVE.equals(UTF_8) && listed.resolveSibling(name).equals(listed))) {
      throw Locales.unusable(listed.toString());
    }
    return name;
  }
}
