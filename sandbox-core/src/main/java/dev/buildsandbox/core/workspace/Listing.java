package dev.buildsandbox.core.workspace;

import dev.buildsandbox.core.action.Action;
import dev.buildsandbox.core.action.Layout;
import dev.buildsandbox.core.action.Output;
import dev.buildsandbox.core.storage.Directories;
import dev.buildsandbox.core.tree.FileStatus;
import dev.buildsandbox.core.tree.RelativePaths;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.NavigableMap;
import java.util.TreeMap;

/** The status of everything below some directory, by relative path. Follows no link. */
public final class Listing {
  private final Path root;
  private final NavigableMap<String, FileStatus> nodes = new TreeMap<>();
  private final boolean unlocks;

  private Listing(Path root, boolean unlocks) {
    this.root = root;
    this.unlocks = unlocks;
  }

  /** All of a sandbox. Directories that the command locked are opened on the way. */
  public static Listing ofSandbox(Path root) throws IOException {
    Listing listing = new Listing(root, true);
    Directories.unlock(root);
    listing.addChildren(root, "");
    return listing;
  }

  /** The declared outputs in the workspace itself. */
  public static Listing ofOutputs(Action action) throws IOException {
    Layout layout = action.layout();
    Listing listing = new Listing(layout.workspace(), false);
    for (Output output : action.declarations().outputs()) {
      if (output.path().isEmpty()) {
        listing.addChildren(layout.workspace(), "");
      } else {
        listing.add(layout.workspace().resolve(output.path()), output.path());
      }
    }
    listing.nodes.keySet().removeIf(layout::isReserved);
    return listing;
  }

  public Path root() {
    return root;
  }

  public NavigableMap<String, FileStatus> nodes() {
    return nodes;
  }

  public boolean isEmptyDirectory(String name) {
    FileStatus status = nodes.get(name);
    if (status == null || !status.isDirectory()) {
      return false;
    }
    String next = nodes.ceilingKey(name + "/");
    return next == null || !next.startsWith(name + "/");
  }

  private void add(Path path, String name) throws IOException {
    FileStatus status = FileStatus.of(path);
    if (status == null) {
      return;
    }
    nodes.put(name, status);
    if (status.isDirectory()) {
      if ((status.mode() & 0700) != 0700
          && (unlocks || !Files.isReadable(path) || !Files.isExecutable(path))) {
        Directories.unlock(path);
      }
      addChildren(path, name);
    }
  }

  private void addChildren(Path directory, String name) throws IOException {
    for (Path child : Directories.list(directory)) {
      add(child, RelativePaths.join(name, RelativePaths.nameOf(child)));
    }
  }
}
