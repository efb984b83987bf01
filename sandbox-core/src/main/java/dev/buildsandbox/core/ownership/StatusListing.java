package dev.buildsandbox.core.ownership;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Workers;
import dev.buildsandbox.core.files.DigestIndex;
import dev.buildsandbox.core.files.Disk;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.files.IndexedStatuses;
import dev.buildsandbox.core.files.RelativePaths;
import dev.buildsandbox.core.step.Layout;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;

/** The status of everything below some directory, by relative path. Follows no link. */
public record StatusListing(
    Disk disk,
    IndexedStatuses taken,
    Path root,
    NavigableMap<String, FileStatus> nodes,
    boolean unlocks) {

  /** All of a sandbox. Directories that the command locked are opened on the way. */
  public static StatusListing ofSandbox(Path root) throws IOException {
    return ofSandbox(root, IndexedStatuses.NONE);
  }

  public static StatusListing ofSandbox(Path root, IndexedStatuses taken) throws IOException {
    StatusListing listing =
        new StatusListing(Disk.withoutNotes(), taken, root, new TreeMap<>(), true);
    Directories.unlock(root);
    listing.addBelow(List.of(""));
    return listing;
  }

  /**
   * Lists these paths of the workspace itself, with all below them. Some are followed if they are
   * links.
   */
  public static StatusListing of(Disk disk, Layout layout, List<String> tops, Set<String> followed)
      throws IOException {
    StatusListing listing =
        new StatusListing(disk, IndexedStatuses.NONE, layout.workspace(), new TreeMap<>(), false);
    List<String> directories = new ArrayList<>();
    for (String top : tops) {
      Path path = layout.workspace().resolve(top);
      FileStatus status =
          followed.contains(top) && Files.isDirectory(path)
              ? disk.statusOfTarget(path)
              : disk.status(path);
      if (status != null && !top.isEmpty()) {
        listing.nodes.put(top, status);
      }
      if (status != null && status.isDirectory()) {
        directories.add(top);
      }
    }
    listing.addBelow(directories);
    listing.nodes.keySet().removeIf(layout::isReserved);
    return listing;
  }

  /**
   * Gives the declared outputs their typed names, where the file system lists them in another case
   * or Unicode form.
   */
  public void respell(List<String> outputs) {
    for (String output : outputs) {
      if (output.isEmpty()
          || nodes.containsKey(output)
          || !Files.exists(root.resolve(output), NOFOLLOW_LINKS)) {
        continue;
      }
      for (String listed : List.copyOf(nodes.keySet())) {
        if (RelativePaths.folded(listed).equals(RelativePaths.folded(output))) {
          for (String name : List.copyOf(nodes.subMap(listed, listed + "0").keySet())) {
            if (RelativePaths.isAtOrBelow(name, listed)) {
              nodes.put(
                  output + name.substring(listed.length()), requireNonNull(nodes.remove(name)));
            }
          }
        }
      }
    }
  }

  public boolean isEmptyDirectory(String name) {
    FileStatus status = nodes.get(name);
    if (status == null || !status.isDirectory()) {
      return false;
    }
    String next = nodes.ceilingKey(name + "/");
    return next == null || !next.startsWith(name + "/");
  }

  /** One depth at a time, with its directories side by side. */
  private void addBelow(List<String> top) throws IOException {
    for (List<String> depth = top; !depth.isEmpty(); ) {
      List<String> next = new ArrayList<>();
      Workers.forEach(
          depth,
          name -> {
            Map<String, FileStatus> children = childrenOf(name);
            synchronized (nodes) {
              nodes.putAll(children);
              for (Map.Entry<String, FileStatus> child : children.entrySet()) {
                if (child.getValue().isDirectory()) {
                  next.add(child.getKey());
                }
              }
            }
          });
      depth = next;
    }
  }

  private Map<String, FileStatus> childrenOf(String name) throws IOException {
    Path directory = root.resolve(name);
    FileStatus own;
    synchronized (nodes) {
      own = nodes.get(name);
    }
    if (own != null
        && (own.mode() & 0700) != 0700
        && (unlocks || !Files.isReadable(directory) || !Files.isExecutable(directory))) {
      Directories.unlock(directory);
    }
    Map<String, FileStatus> children = new HashMap<>();
    for (Path child : disk.list(directory)) {
      String childName = RelativePaths.join(name, RelativePaths.nameOf(child));
      DigestIndex.Known known = taken.ifUnchanged(childName);
      FileStatus status = known == null ? disk.status(child) : known.status();
      if (status != null) {
        children.put(childName, status);
      }
    }
    return children;
  }
}
