package dev.buildsandbox.core.recording;

import dev.buildsandbox.core.files.RelativePaths;
import dev.buildsandbox.core.resolve.Resolution;
import dev.buildsandbox.core.trace.TraceCoverage;
import java.nio.file.Path;
import java.util.SortedSet;
import java.util.TreeSet;

/**
 * Says which of the paths that a command looked for are in the workspace now, and are no inputs.
 */
public final class UndeclaredFiles {

  static final int MAX = 200;

  private final Resolution resolved;

  public UndeclaredFiles(Resolution resolved) {
    this.resolved = resolved;
  }

  /** Returns what the run saw, but with the undeclared files that this checkout has now. */
  public TraceCoverage refresh(TraceCoverage seen) {
    SortedSet<String> files = new TreeSet<>();
    for (String name : seen.missedLookups().paths()) {
      if (files.size() < MAX && isLeftOut(name) && resolved.disk().isFile(pathOf(name))) {
        files.add(shown(name));
      }
    }
    for (String name : seen.undeclared()) {
      // A name with a secret in it is stored masked, and cannot be looked for again.
      if (files.size() < MAX
          && (name.contains("***") || (isLeftOut(name) && resolved.disk().exists(pathOf(name))))) {
        files.add(name);
      }
    }
    return new TraceCoverage(seen.gap(), files, seen.missedLookups());
  }

  /** Whether the command would not get what is there, though nobody has said that this is meant. */
  boolean isLeftOut(String name) {
    Path path = pathOf(name);
    return RelativePaths.isSafe(name)
        && resolved.inputs().staged().find(name) == null
        && !resolved.records().current().paths().contains(name)
        && !resolved.layout().isState(name)
        && !resolved.declarations().excludes(path)
        && !resolved.layout().buildDirectory().startsWith(path);
  }

  /** A repository is of use only as a whole. */
  String shown(String name) {
    int git = ("/" + name + "/").indexOf("/.git/");
    return resolved.secrets().mask(git < 0 ? name : name.substring(0, git + ".git".length()));
  }

  Path pathOf(String name) {
    return resolved.layout().workspace().resolve(name);
  }
}
