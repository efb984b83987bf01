package dev.buildsandbox.core.staging;

import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Progress;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.base.Workers;
import dev.buildsandbox.core.editor.FileModes;
import dev.buildsandbox.core.files.DigestIndex;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.files.IndexedStatuses;
import dev.buildsandbox.core.files.RelativePaths;
import dev.buildsandbox.core.files.Snapshot;
import dev.buildsandbox.core.ownership.StatusListing;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.step.Output;
import dev.buildsandbox.core.step.Step;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The sandbox's mirror of the workspace. It outlives a run, and only differences are copied. */
public final class Mirror {
  private final Path root;
  private final Path record;
  private final IndexedStatuses.Launcher launcher;
  private Map<String, DigestIndex.Known> recorded = Map.of();
  private final Map<String, DigestIndex.Known> staged = new ConcurrentHashMap<>();
  private final Map<String, String> links = new HashMap<>();
  private final Map<String, Entry> linkedSources = new HashMap<>();
  private final Set<String> directories = new TreeSet<>();
  private @Nullable StatusListing after;

  public Mirror(Path root, Path record, IndexedStatuses.Launcher launcher) {
    this.launcher = launcher;
    this.root = root;
    this.record = record;
  }

  public Path root() {
    return root;
  }

  /** Makes the directory hold exactly the inputs. Those that are to be linked are not copied. */
  public void fill(
      Step step,
      Snapshot inputs,
      Set<String> linked,
      List<String> classDirectories,
      Progress progress)
      throws IOException {
    Layout layout = step.layout();
    Map<String, Snapshot.Item> copies = new HashMap<>();
    for (Snapshot.Item item : inputs.items()) {
      Entry entry = item.entry();

      RelativePaths.addWithAncestors(entry.nearestDirectory(), directories);
      if (entry.kind() == Entry.Kind.LINK) {
        links.put(entry.path(), entry.link());
      } else if (entry.isFile() && linked.contains(entry.path())) {
        String source = layout.workspace().resolve(entry.path()).toRealPath().toString();
        links.put(entry.path(), source);
        linkedSources.put(source, entry);
      } else if (entry.isFile()) {
        copies.put(entry.path(), item);
      }
    }
    RelativePaths.addWithAncestors(
        layout.nameOf(step.invocation().workingDirectory()), directories);
    for (Output output : step.declarations().outputs()) {
      RelativePaths.addWithAncestors(output.startingDirectory(), directories);
    }
    // A JVM looks for nothing in one that is missing, and so would not show what it wants there.
    for (String directory : classDirectories) {
      RelativePaths.addWithAncestors(directory, directories);
    }
    requireNoFileAsDirectory(copies.keySet());

    StatusListing present;
    try (IndexedStatuses taken = takeStatuses()) {
      recorded = DigestIndex.read(record);
      present = StatusListing.ofSandbox(Directories.create(root), taken);
    }
    requireDistinctNames(copies.keySet());
    removeUnexpected(present, copies);
    for (String directory : directories) {
      if (!present.nodes().containsKey(directory)) {
        Files.createDirectory(root.resolve(directory));
      }
    }
    for (Map.Entry<String, String> link : links.entrySet()) {
      if (!present.nodes().containsKey(link.getKey())) {
        Directories.createLink(root.resolve(link.getKey()), link.getValue(), link.getKey());
      }
    }
    if (!copies.isEmpty()) {
      copyAll(layout.workspace(), new ArrayList<>(copies.values()), progress);
    }
  }

  /** Starts to watch the inputs that lie among the outputs. */
  public Baseline baseline(Step step, Snapshot inputs) throws IOException {
    List<Entry> contested = new ArrayList<>();
    for (String output : step.declarations().outputPaths()) {
      contested.addAll(inputs.atOrBelow(output));
    }
    contested.removeIf(Entry::isDirectory);
    Baseline baseline = new Baseline(root, contested, this::isUntouched);
    boolean restamped = false;
    for (Snapshot.Item item : baseline.files().values()) {
      if (item.entry().isFile()) {
        DigestIndex.Known earlier =
            staged.put(
                item.entry().path(), new DigestIndex.Known(item.status(), item.entry().digest()));
        restamped |= earlier == null || !item.status().sameAs(earlier.status());
      }
    }
    if (restamped && DigestIndex.isWorthWriting(staged.size(), contested.size(), 0)) {
      DigestIndex.write(record, staged);
    }
    return baseline;
  }

  /** Whether this is still just what {@link #fill} put there. */
  public boolean isUntouched(String name, FileStatus status) throws IOException {
    if (status.isLink()) {
      return Files.readSymbolicLink(root.resolve(name)).toString().equals(links.get(name));
    }
    DigestIndex.Known known = staged.get(name);
    return status.isDirectory()
        ? directories.contains(name)
        : known != null && status.sameAs(known.status());
  }

  /** All that is here once the command has ended. */
  StatusListing listAfter() throws IOException {
    if (after == null) {
      try (IndexedStatuses taken = takeStatuses()) {
        after = StatusListing.ofSandbox(root, taken);
      }
    }
    return after;
  }

  private IndexedStatuses takeStatuses() {
    return IndexedStatuses.take(launcher, record, () -> recorded, root);
  }

  /** A command that copies a linked input may copy the link, which leads into this one checkout. */
  void replaceCopiedLinks() throws IOException {
    for (Map.Entry<String, FileStatus> node : listAfter().nodes().entrySet()) {
      Path path = root.resolve(node.getKey());
      Entry input =
          node.getValue().isLink() && !isUntouched(node.getKey(), node.getValue())
              ? linkedSources.get(Files.readSymbolicLink(path).toString())
              : null;
      if (input != null) {
        Path source = Files.readSymbolicLink(path);
        Files.delete(path);
        Digest.ofCopy(source, path);
        FileModes.apply(input, path);
        node.setValue(requireNonNull(FileStatus.of(path)));
      }
    }
  }

  /** Deletes what the command wrote, which may hold a secret. */
  public void removeWritten() throws IOException {
    for (Map.Entry<String, FileStatus> node : listAfter().nodes().descendingMap().entrySet()) {
      if (!isUntouched(node.getKey(), node.getValue())) {
        Directories.delete(root.resolve(node.getKey()));
      }
    }
  }

  private void requireDistinctNames(Set<String> files) {
    boolean ignoresCase =
        Files.exists(root.resolveSibling(Directories.nameOf(root).toUpperCase(Locale.ROOT)));
    Map<String, String> byFoldedName = new HashMap<>();
    for (String name : ignoresCase ? new TreeSet<>(files) : Set.<String>of()) {
      String other = byFoldedName.put(RelativePaths.folded(name), name);
      if (other != null) {
        throw new SandboxException(
            "the inputs %s and %s would be one file in the sandbox, whose file system does not tell their names apart. Rename or exclude one, or move sandbox.home."
                .formatted(other, name));
      }
    }
  }

  private void requireNoFileAsDirectory(Set<String> files) {
    for (String directory : directories) {
      if (files.contains(directory) || links.containsKey(directory)) {
        throw new SandboxException(
            "%s is an input and a %s, but is also needed as a directory. Name the paths below it by their real location, or exclude it."
                .formatted(directory, links.containsKey(directory) ? "link" : "file"));
      }
    }
  }

  /** Afterwards the listing holds only what is right, and the copies only what is missing. */
  private void removeUnexpected(StatusListing present, Map<String, Snapshot.Item> copies)
      throws IOException {
    int freshMode = resetRootMode();
    for (var nodes = present.nodes().descendingMap().entrySet().iterator(); nodes.hasNext(); ) {
      Map.Entry<String, FileStatus> node = nodes.next();
      String name = node.getKey();
      FileStatus status = node.getValue();
      Snapshot.Item wanted = copies.get(name);
      DigestIndex.Known known = recorded.get(name);
      if (wanted != null
          && known != null
          && status.sameAs(known.status())
          && known.digest().equals(wanted.entry().digest())
          && status.isExecutable() == wanted.entry().executable()
          && status.modified() / 1000 == wanted.status().modified() / 1000) {
        staged.put(name, known);
        copies.remove(name);
      } else if (!isUntouched(name, status)) {
        Directories.delete(root.resolve(name));
        nodes.remove();
      } else if (status.isDirectory() && status.mode() != freshMode) {
        FileModes.set(root.resolve(name), freshMode);
      }
    }
  }

  /** Returns the mode that a new directory gets. */
  private int resetRootMode() throws IOException {
    Path sample = root.resolveSibling("fresh");
    Files.deleteIfExists(sample);
    int mode = requireNonNull(FileStatus.of(Files.createDirectory(sample))).mode();
    Files.delete(sample);
    FileModes.set(root, mode);
    return mode;
  }

  private void copyAll(Path workspace, List<Snapshot.Item> items, Progress progress)
      throws IOException {
    Workers.forEach(
        items,
        item -> {
          Entry entry = item.entry();
          Path copy = root.resolve(entry.path());
          Path source = workspace.resolve(entry.path());
          // Hashing what is copied ties the key to the content that the command will see.
          if (!Files.isRegularFile(source) || !Digest.ofCopy(source, copy).equals(entry.digest())) {
            throw PlanAgainException.inputChanged(entry.path());
          }
          FileModes.apply(entry, copy);
          // Tools such as make compare times, so a reused copy must not look older than a fresh
          // one.
          Files.setLastModifiedTime(
              copy, FileTime.from(item.status().modified(), TimeUnit.NANOSECONDS));
          staged.put(
              entry.path(),
              new DigestIndex.Known(requireNonNull(FileStatus.of(copy)), entry.digest()));
          progress.advance(1, entry.size());
        });
    List<FileStatus> fresh = new ArrayList<>();
    long bytes = 0;
    for (Snapshot.Item item : items) {
      fresh.add(requireNonNull(staged.get(item.entry().path())).status());
      bytes += item.entry().size();
    }
    if (DigestIndex.isWorthWriting(staged.size(), items.size(), bytes)) {
      DigestIndex.write(record, staged);
    }
    FileStatus.awaitSettled(fresh);
  }
}
