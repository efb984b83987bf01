package dev.buildsandbox.core.key;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.isolation.SandboxDirectory;
import dev.buildsandbox.core.resolve.Placement;
import dev.buildsandbox.core.resolve.Resolution;
import dev.buildsandbox.core.step.Layout;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;

/**
 * The directories whose paths are left out of a key so that results can be shared. One counts after
 * all once an output holds it.
 *
 * <p>Each has the name under which it is keyed.
 *
 * @param ofSandbox those that an output of a sandbox is searched for
 * @param ofCheckout the checkout, and the paths that follow from it
 */
public record RelocatableRoots(Map<String, Path> ofSandbox, Map<String, Path> ofCheckout) {

  public static final String WORKSPACE = "workspace";
  public static final String ALIAS = "link to the workspace";
  static final String ABOVE = "directory above the workspace";
  public static final String NAME = "workspace's own directory";
  public static final String REPOSITORY = "localRepository";
  public static final String SANDBOX = "sandbox";
  private static final String JDK = "JDK";

  /** The directory is the step's own below {@code sandbox.home}. */
  public static RelocatableRoots of(Resolution resolved, SandboxDirectory directory) {
    Layout layout = resolved.layout();
    Map<String, Path> paths = new TreeMap<>(Map.of(REPOSITORY, layout.localRepository()));
    if (layout.jdk() != null) {
      paths.put(JDK, layout.jdk());
    }
    if (resolved.placement() instanceof Placement.Local local) {
      Path seen =
          local.isolation().seenRoot(directory, layout.workspace(), resolved.step().confinement());
      if (!seen.equals(layout.workspace())) {
        paths.put(SANDBOX, local.level().hasOwnRoot() ? seen : directory.base());
        paths.put(WORKSPACE, layout.workspace());
      }
    }
    return new RelocatableRoots(paths, ofCheckout(layout));
  }

  public Map<String, Path> all() {
    Map<String, Path> all = new TreeMap<>(ofSandbox);
    all.putAll(ofCheckout);
    return all;
  }

  private static Map<String, Path> ofCheckout(Layout layout) {
    Path workspace = layout.workspace();
    Map<String, Path> paths = new TreeMap<>(Map.of(WORKSPACE, workspace));
    if (!layout.workspaceAlias().equals(workspace)) {
      paths.put(ALIAS, layout.workspaceAlias());
    }
    if (workspace.getNameCount() > 0) {
      paths.put(NAME, Path.of(Directories.nameOf(workspace)));
    }
    if (workspace.getNameCount() > 2) {
      paths.put(ABOVE, Directories.parentOf(workspace));
    }
    return paths;
  }

  static String whenMoved(String root) {
    return whatMoved(root) + " changed, and the result depends on it";
  }

  static String whenMoved(String root, String holder) {
    return whatMoved(root) + " changed, and " + holder + " holds it";
  }

  private static String whatMoved(String root) {
    return switch (root) {
      case NAME -> "the name of the checkout's directory";
      case REPOSITORY -> "the local repository's path";
      case JDK -> "the JDK's path";
      case SANDBOX -> "the sandbox's path";
      default -> "the checkout's path";
    };
  }
}
