package dev.buildsandbox.core.rules;

import static dev.buildsandbox.core.trace.PathAccess.Kind.DIRECTORY;
import static dev.buildsandbox.core.trace.PathAccess.Kind.MISSING;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.files.RelativePaths;
import dev.buildsandbox.core.replay.WorkspaceAccesses;
import dev.buildsandbox.core.replay.WorkspaceRecorder;
import dev.buildsandbox.core.replay.WorkspaceRule;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.trace.PathAccess;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;

/**
 * Leaves build directories out of listings, since the plugin makes them for its manifests. One that
 * was missing counts only if the step would probably have gone into it.
 */
public final class UnenteredBuildDirectory implements WorkspaceRule {

  @Override
  public String name() {
    return "unentered-build-directory";
  }

  @Override
  public String unsoundIf() {
    return "The tool would have gone in, had the directory been there.";
  }

  @Override
  public boolean apply(WorkspaceRecorder run) throws IOException {
    boolean isLeftOut = false;
    WorkspaceAccesses accesses = run.accesses();
    Layout layout = accesses.workspaceFiles().layout();
    for (Map.Entry<String, PathAccess> listed : accesses.all().entrySet()) {
      Path path =
          listed.getValue().wasListedAsFound()
              ? listed.getValue().path().resolve(Directories.nameOf(layout.buildDirectory()))
              : null;
      if (path == null
          || !accesses.workspaceFiles().isBuildDirectory(path)
          || !wasMissing(layout.nameOf(path), run)) {
        continue;
      }
      // Many tools list the directory that they start in. Few list another module by the way.
      if (path.equals(layout.buildDirectory()) && !wentIntoAllOthers(listed.getKey(), accesses)) {
        isLeftOut = true;
      } else {
        String build = layout.nameOf(path);
        run.dependOnNamesIn(build);
        run.changes().outputs.subMap(build + "/", build + "0").keySet().stream()
            .findFirst()
            .ifPresent(
                name -> run.markUnsettled("it added " + name + " to a tree that it had scanned"));
      }
    }
    return isLeftOut;
  }

  private static boolean wasMissing(String name, WorkspaceRecorder run) throws IOException {
    PathAccess access = run.accesses().all().get(name);
    return access == null
        ? !run.changes().present.isDirectory(name)
        : access.kind() == MISSING && !access.wasCleared();
  }

  private static boolean wentIntoAllOthers(String parent, WorkspaceAccesses accesses)
      throws IOException {
    boolean hasWalked = false;
    for (Map.Entry<String, PathAccess.Kind> child :
        accesses
            .workspaceFiles()
            .namesIn(accesses.workspaceFiles().layout().workspace().resolve(parent))
            .entrySet()) {
      PathAccess access = accesses.all().get(RelativePaths.join(parent, child.getKey()));
      // Python lists the directory of its script only to find modules.
      if (child.getKey().endsWith(".py") && access != null && access.triedToRead()) {
        return false;
      }
      // Many scans pass hidden directories over, and one that was wiped may have been gone.
      boolean isTelling =
          child.getValue() == DIRECTORY
              && !child.getKey().startsWith(".")
              && (access == null || (access.kind() == DIRECTORY && !access.wasCleared()));
      boolean wentIn =
          access != null
              && access.wasEnteredByScan()
              && (isTelling || access.wasListedAsFound() || access.wasCleared());
      if (isTelling && !wentIn) {
        return false;
      }
      hasWalked |= wentIn;
    }
    return hasWalked;
  }
}
