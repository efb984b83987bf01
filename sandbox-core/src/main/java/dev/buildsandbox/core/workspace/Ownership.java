package dev.buildsandbox.core.workspace;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.buildsandbox.core.action.Action;
import dev.buildsandbox.core.action.Layout;
import dev.buildsandbox.core.digest.Hasher;
import dev.buildsandbox.core.message.Reporter;
import dev.buildsandbox.core.message.SandboxException;
import dev.buildsandbox.core.storage.AtomicFiles;
import dev.buildsandbox.core.storage.Directories;
import dev.buildsandbox.core.storage.RecordFormat;
import dev.buildsandbox.core.storage.UnreadableFileException;
import dev.buildsandbox.core.tree.Entry;
import dev.buildsandbox.core.tree.RelativePaths;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * The files and directories that an action created. A path can have two contents while it is being
 * replaced, so that a crash in between loses nothing.
 */
public final class Ownership {
  private static final RecordFormat FORMAT = new RecordFormat("ownership", 1);

  private final Action action;
  private SortedMap<String, List<Entry>> owned = new TreeMap<>();

  public Ownership(Action action, Reporter reporter) throws IOException {
    this.action = action;
    load(file(true), reporter);
    load(file(false), reporter);
  }

  public Set<String> paths() {
    return owned.keySet();
  }

  /** Whether the action wrote a file or link here, whatever has become of it. */
  public boolean ownsFile(String path) {
    for (Entry entry : owned.getOrDefault(path, List.of())) {
      if (entry.kind() != Entry.Kind.DIRECTORY) {
        return true;
      }
    }
    return false;
  }

  /** Whether the action wrote just this. */
  public boolean owns(Entry current) {
    for (Entry entry : owned.getOrDefault(current.path(), List.of())) {
      if (entry.hasContentOf(current)) {
        return true;
      }
    }
    return false;
  }

  /** Claims these as well as what it has. */
  void extend(Collection<Entry> entries) throws IOException {
    List<Entry> all = new ArrayList<>(entries);
    for (List<Entry> versions : owned.values()) {
      all.addAll(versions);
    }
    replace(all);
  }

  void replace(Collection<Entry> entries) throws IOException {
    SortedMap<String, List<Entry>> before = owned;
    owned = new TreeMap<>();
    for (Entry entry : entries) {
      add(entry);
    }
    Set<Boolean> changedSides = new HashSet<>();
    addChangedSides(before, owned, changedSides);
    addChangedSides(owned, before, changedSides);
    for (boolean inBuildDirectory : changedSides) {
      save(inBuildDirectory);
    }
  }

  /** Where temporary and displaced files go. Creates it, hidden from git. */
  static Path stateDirectory(Layout layout, boolean forBuildDirectory) throws IOException {
    Path directory = Directories.create(layout.stateDirectory(forBuildDirectory));
    Path ignore = directory.resolve(".gitignore");
    if (!forBuildDirectory && !Files.exists(ignore)) {
      AtomicFiles.write(ignore, out -> out.write("*\n".getBytes(UTF_8)));
    }
    return directory;
  }

  private void addChangedSides(
      Map<String, List<Entry>> one, Map<String, List<Entry>> other, Set<Boolean> sides) {
    for (Map.Entry<String, List<Entry>> path : one.entrySet()) {
      List<Entry> versions = other.getOrDefault(path.getKey(), List.of());
      if (versions.size() != path.getValue().size()
          || !versions.get(0).hasContentOf(path.getValue().get(0))) {
        sides.add(action.layout().isInBuildDirectory(path.getKey()));
      }
    }
  }

  private void add(Entry entry) {
    if (!owns(entry)) {
      List<Entry> versions = new ArrayList<>(owned.getOrDefault(entry.path(), List.of()));
      versions.add(entry);
      owned.put(entry.path(), versions);
    }
  }

  private void load(Path file, Reporter reporter) throws IOException {
    try {
      List<Entry> entries = FORMAT.read(file, rows -> Entry.parseAll(rows, "owns"));
      for (Entry entry : entries == null ? List.<Entry>of() : entries) {
        if (RelativePaths.isSafe(entry.path())) {
          add(entry);
        }
      }
    } catch (UnreadableFileException e) {
      if (e.isNewer()) {
        throw new SandboxException(
            e.getMessage()
                + ". Use that release, or delete the file; the action then forgets which outputs it may delete.");
      }
      reporter.warn(
          e.getMessage()
              + ", so outputs that are no longer produced may be left behind. Nothing is lost.");
      Files.deleteIfExists(file);
    }
  }

  private void save(boolean inBuildDirectory) throws IOException {
    stateDirectory(action.layout(), inBuildDirectory);
    AtomicFiles.deleteLeftovers(Directories.parentOf(file(inBuildDirectory)));
    FORMAT.write(
        file(inBuildDirectory),
        rows -> {
          for (List<Entry> versions : owned.values()) {
            for (Entry entry : versions) {
              if (action.layout().isInBuildDirectory(entry.path()) == inBuildDirectory) {
                entry.print(rows, "owns");
              }
            }
          }
        });
  }

  private Path file(boolean inBuildDirectory) {
    Layout layout = action.layout();
    String module =
        new Hasher().add("module", layout.nameOf(layout.module())).finish().abbreviated();
    return layout
        .stateDirectory(inBuildDirectory)
        .resolve("owned")
        .resolve(action.id().fileName() + "-" + module);
  }
}
