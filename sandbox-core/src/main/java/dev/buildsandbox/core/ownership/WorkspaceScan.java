package dev.buildsandbox.core.ownership;

import static java.util.Objects.requireNonNullElse;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.files.DigestIndex;
import dev.buildsandbox.core.files.Disk;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.files.RelativePaths;
import dev.buildsandbox.core.files.Snapshot;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.step.Output;
import dev.buildsandbox.core.step.Step;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Looks at paths in the workspace, without going through a link that an output could be. */
public final class WorkspaceScan {
  private final Step step;
  private final Disk disk;
  private final DigestIndex index;
  private final Map<String, Snapshot.Item> found = new HashMap<>();
  private final Map<String, Boolean> directories = new HashMap<>();

  /** Makes a scan whose reads go into no receipt. */
  public WorkspaceScan(Step step, DigestIndex index) {
    this(step, Disk.withoutNotes(), index);
  }

  public WorkspaceScan(Step step, Disk disk, DigestIndex index) {
    this.disk = disk;
    this.step = step;
    this.index = index;
  }

  /** All that was asked for and exists, with the directories or obstacles above it. */
  public Map<String, Snapshot.Item> found() {
    return found;
  }

  /** Every path that publishing the result can concern. */
  public WorkspaceScan addFor(FileEffects result, Ownership own) throws IOException {
    for (Output output : step.declarations().outputs()) {
      if (output.exclusive()) {
        addTree(output.path());
      }
    }
    for (Entry output : result.outputs()) {
      if (output.isDirectory()) {
        isDirectory(output.path());
        continue;
      }
      Snapshot.Item item = add(output.path());
      if (item != null && item.entry().isDirectory()) {
        addTree(output.path());
      } else if (item != null && output.sameAs(item.entry())) {
        // One copy of each is enough in memory.
        found.put(output.path(), new Snapshot.Item(output, item.status()));
      }
    }
    requireNoLinkAsDirectory(result, own);
    addAll(result.removed()).addAll(own.paths());
    forgetRespelt(result, own);
    return this;
  }

  private void requireNoLinkAsDirectory(FileEffects result, Ownership own) {
    for (String output : step.declarations().outputPaths()) {
      Snapshot.Item item = found.get(output);
      if (item != null
          && isUsersLinkToDirectory(item.entry(), own)
          && result.outputs().stream()
              .anyMatch(
                  entry ->
                      entry.path().equals(output)
                          ? entry.isDirectory()
                          : RelativePaths.isAtOrBelow(entry.path(), output))) {
        throw OutputLinks.ambiguous(output, step.layout());
      }
    }
  }

  public boolean isUsersLinkToDirectory(Entry entry, Ownership own) {
    return entry.kind() == Entry.Kind.LINK
        && !own.produced(entry)
        && Files.isDirectory(step.layout().workspace().resolve(entry.path()));
  }

  /**
   * Where Foo.java becomes foo.java and both name one file, the old one has to go before the new
   * one comes.
   */
  private void forgetRespelt(FileEffects result, Ownership own) throws IOException {
    Set<String> former = new HashSet<>(own.paths());
    former.addAll(result.removed());
    for (Entry output : result.outputs()) {
      former.remove(output.path());
    }
    Map<String, String> byFoldedName = new HashMap<>();
    for (String name : former) {
      Snapshot.Item item = found.get(name);
      if (item != null && item.entry().isFile()) {
        byFoldedName.put(RelativePaths.folded(name), name);
      }
    }
    Path workspace = step.layout().workspace();
    for (Entry output : byFoldedName.isEmpty() ? List.<Entry>of() : result.outputs()) {
      String old = byFoldedName.get(RelativePaths.folded(output.path()));
      if (old != null
          && found.containsKey(output.path())
          && Files.exists(workspace.resolve(output.path()))
          && Files.isSameFile(workspace.resolve(old), workspace.resolve(output.path()))) {
        found.remove(output.path());
      }
    }
  }

  public WorkspaceScan addAll(Collection<String> names) throws IOException {
    for (String name : names) {
      add(name);
    }
    return this;
  }

  public void addTree(String top) throws IOException {
    if (add(top) != null || top.isEmpty()) {
      for (Map.Entry<String, FileStatus> node :
          StatusListing.of(
                  disk, step.layout(), List.of(top), isDirectory(top) ? Set.of(top) : Set.of())
              .nodes()
              .entrySet()) {
        if (node.getValue().isDirectory()) {
          directories.put(node.getKey(), true);
        }
        if (!found.containsKey(node.getKey())) {
          put(node.getKey(), node.getValue());
        }
      }
    }
  }

  public Snapshot.@Nullable Item add(String name) throws IOException {
    Snapshot.Item known = found.get(name);
    if (known != null || !isDirectory(RelativePaths.parentOf(name))) {
      return known;
    }
    FileStatus status = disk.status(step.layout().workspace().resolve(name));
    return status == null ? null : put(name, status);
  }

  private Snapshot.Item put(String name, FileStatus status) throws IOException {
    Path path = step.layout().workspace().resolve(name);
    Snapshot.Item item =
        status.isLink() && mayFollow(name, path)
            ? new Snapshot.Item(
                Entry.directory(name), requireNonNullElse(disk.statusOfTarget(path), status))
            : new Snapshot.Item(Entry.read(name, path, status, index), status);
    found.put(name, item);
    return item;
  }

  /** Whether files can be put below the path as it is. */
  private boolean isDirectory(String name) throws IOException {
    Boolean known = name.isEmpty() ? Boolean.TRUE : directories.get(name);
    if (known == null) {
      Snapshot.Item item = add(name);
      known = item != null && item.entry().isDirectory();
      directories.put(name, known);
    }
    return known;
  }

  /**
   * The build directory may be a link, and so may an output directory and those above an output, if
   * they stay inside.
   */
  private boolean mayFollow(String name, Path link) {
    Layout layout = step.layout();
    if (layout.buildDirectory().startsWith(link)) {
      return Files.isDirectory(link);
    }
    if (!isAboveOutput(name) && !step.declarations().outputDirectories().contains(name)) {
      return false;
    }
    if (!Directories.real(link).startsWith(layout.workspace())) {
      throw new SandboxException(
          "an output lies at or below "
              + name
              + ", a link that leaves the workspace. Name an output inside, or set sandbox.workspace to a directory that holds both.");
    }
    return Files.isDirectory(link);
  }

  private boolean isAboveOutput(String name) {
    return !step.declarations().isOutput(name)
        && step.declarations().outputs().stream()
            .anyMatch(output -> RelativePaths.isAtOrBelow(output.path(), name));
  }
}
