package dev.buildsandbox.core.replay;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.RawPaths;
import dev.buildsandbox.core.cache.ReplayConditions;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.files.RelativePaths;
import dev.buildsandbox.core.key.FileDependency;
import dev.buildsandbox.core.key.FileState;
import dev.buildsandbox.core.key.FileStates;
import dev.buildsandbox.core.ownership.Change;
import dev.buildsandbox.core.ownership.Clearing;
import dev.buildsandbox.core.ownership.FileEffects;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Works out how a stored run's effects apply to the workspace as it is now. It touches nothing. */
public final class ReplayPlan {
  /** What is to be removed or replaced, as it is now. */
  final NavigableMap<String, FileStatus> toRemove = new TreeMap<>();

  final Map<String, FileStatus> replaced = new HashMap<>();

  /** The outputs that are not there as they should be. */
  final List<Entry> writes = new ArrayList<>();

  final Map<String, Entry> outputs = new LinkedHashMap<>();
  final ObservedFiles workspaceFiles;
  private final FileStates files;
  private final ReplayConditions conditions;
  private final Clearing clearing;
  private final PresentTree present;
  private final Path root;
  private final Map<String, Boolean> usableDirectories = new HashMap<>();
  private final Set<String> cleared;
  private final List<Entry> appended;

  private ReplayPlan(
      ObservedFiles workspaceFiles,
      FileStates files,
      FileEffects effects,
      ReplayConditions conditions) {
    this.workspaceFiles = workspaceFiles;
    this.files = files;
    this.conditions = conditions;
    this.clearing = effects.cleared();
    this.appended = effects.appended();
    this.root = workspaceFiles.layout().workspace();
    this.present = new PresentTree(root);
    this.cleared = new HashSet<>(clearing.paths());
    for (Entry output : effects.outputs()) {
      outputs.put(output.path(), output);
    }
  }

  /**
   * Empty if the command might do something else here, though all in its key is the same.
   *
   * @param own what the step's last run in this checkout made
   */
  public static Optional<ReplayPlan> of(
      ObservedFiles workspaceFiles,
      FileStates files,
      FileEffects effects,
      ReplayConditions conditions,
      List<Entry> own)
      throws IOException {
    ReplayPlan plan = new ReplayPlan(workspaceFiles, files, effects, conditions);
    return plan.checkProvided()
            && plan.addCleared()
            && plan.addEmptied(own)
            && plan.addRemoved(effects.removed())
            && plan.addOutputs()
            && plan.addAppended()
        ? Optional.of(plan)
        : Optional.empty();
  }

  /**
   * Lists the changes in order. Each directory is writable for its owner until {@link #finalModes}
   * are set.
   */
  List<Change> changes() throws IOException {
    List<Change> changes = new ArrayList<>();
    for (Entry output : outputs.values()) {
      if (output.isDirectory() && present.isDirectory(output.path())) {
        changes.add(
            new Change(
                Change.Kind.SET_MODE,
                output.with(workspaceFiles.umask().permissionsOf(output) | 0700, 0)));
      }
    }
    toRemove
        .descendingMap()
        .forEach(
            (name, status) ->
                changes.add(
                    new Change(
                        Change.Kind.DISCARD,
                        status.isDirectory() ? Entry.directory(name) : Entry.link(name, ""))));
    writes.forEach(
        write ->
            changes.add(
                new Change(
                    appended.contains(write) ? Change.Kind.APPEND : Change.Kind.OVERWRITE, write)));
    return changes;
  }

  List<Change> finalModes() {
    return outputs.values().stream()
        .filter(output -> output.isDirectory() && output.mode() != 0)
        .map(directory -> new Change(Change.Kind.SET_MODE, directory))
        .toList();
  }

  private boolean checkProvided() throws IOException {
    for (Map.Entry<String, ReplayConditions.Provision> path : conditions.provided().entrySet()) {
      boolean isDirectory = path.getKey().endsWith("/");
      String name = isDirectory ? RelativePaths.parentOf(path.getKey()) : path.getKey();
      FileStatus now =
          RelativePaths.isBelowAny(name, clearing.emptied()) ? null : present.statusOf(name);
      if (now != null && !(isDirectory ? now.isDirectory() : now.isFile())) {
        return false;
      }
      String permissions =
          now == null
              ? path.getValue().ifAbsent()
              : ReplayConditions.Provision.describe(
                  workspaceFiles.umask(), isDirectory, now.permissions());
      if (!permissions.equals(path.getValue().found())) {
        return false;
      }
    }
    return true;
  }

  private boolean addCleared() throws IOException {
    for (Set<String> names : List.of(clearing.wiped(), clearing.unlinked())) {
      for (String name : names) {
        FileStatus now = present.statusOf(name);
        boolean fits =
            now == null
                ? !isBehindLink(name)
                : (!now.isDirectory() || clearing.wiped().contains(name))
                    && canChange(name)
                    && addTree(name, now, null);
        if (!fits) {
          return false;
        }
      }
    }
    return true;
  }

  private boolean addEmptied(List<Entry> own) throws IOException {
    Map<String, Entry> unedited = new HashMap<>();
    for (Entry output : clearing.emptied().isEmpty() ? List.<Entry>of() : own) {
      unedited.put(output.path(), output);
    }
    // A program that left the directory itself may pick by name.
    unedited
        .keySet()
        .removeIf(
            name ->
                clearing.emptied().contains(RelativePaths.parentOf(name))
                    && !clearing.swept().contains(RelativePaths.parentOf(name))
                    && !clearing.swept().contains(name));
    for (String name : clearing.emptied()) {
      if (isBehindLink(name + "/any")
          || (present.isDirectory(name) && !addChildren(name, unedited))) {
        return false;
      }
    }
    return true;
  }

  /** If it is given what may go, anything else stands in the way. */
  private boolean addTree(String name, FileStatus now, @Nullable Map<String, Entry> allowed)
      throws IOException {
    Entry own = allowed == null ? null : allowed.get(name);
    if (allowed != null && (own == null || !FileState.of(own).sameAs(stateOf(name)))) {
      return false;
    }
    Entry output = outputs.get(name);
    if (output == null || output.isDirectory() != now.isDirectory()) {
      toRemove.put(name, now);
    }
    return !now.isDirectory() || addChildren(name, allowed);
  }

  private boolean addChildren(String directory, @Nullable Map<String, Entry> allowed)
      throws IOException {
    Path path = root.resolve(directory);
    if (!Files.isReadable(path)) {
      return false;
    }
    for (Path child : Directories.list(path)) {
      FileStatus now = workspaceFiles.isOurs(child) ? null : FileStatus.ifReachable(child);
      if (now != null
          && !(RawPaths.isText(child)
              && Files.isWritable(path)
              && addTree(
                  workspaceFiles.layout().nameOf(child),
                  now,
                  workspaceFiles.ignores(child) ? null : allowed))) {
        return false;
      }
    }
    return true;
  }

  private boolean addRemoved(SortedSet<String> removed) throws IOException {
    for (String name : removed) {
      FileStatus now = present.statusOf(name);
      if (now == null ? isBehindLink(name) : !canChange(name)) {
        return false;
      }
      if (now != null) {
        toRemove.put(name, now);
      }
    }
    for (String name : removed) {
      if (!willBeEmpty(name)) {
        return false;
      }
    }
    return true;
  }

  private boolean addOutputs() throws IOException {
    for (Entry output : outputs.values()) {
      String name = output.path();
      FileStatus now = present.statusOf(name);
      boolean isInPlace =
          now != null && !toRemove.containsKey(name) && FileState.of(output).sameAs(stateOf(name));
      if (isInPlace) {
        continue;
      }
      writes.add(output);
      if (now != null && now.isDirectory() && output.isDirectory()) {
        continue;
      }
      if (!canChange(name) || (now != null && !(willBeEmpty(name) && isReplaceable(name, now)))) {
        return false;
      }
      if (now != null) {
        (now.isDirectory() || output.isDirectory() ? toRemove : replaced).put(name, now);
      }
    }
    return true;
  }

  private boolean addAppended() throws IOException {
    for (Entry tail : appended) {
      FileStatus now = present.statusOf(tail.path());
      if (now == null
          ? !canChange(tail.path())
          : !now.isFile() || !Files.isWritable(root.resolve(tail.path()))) {
        return false;
      }
      writes.add(tail);
    }
    return true;
  }

  /** The command may have written into the file, which would keep its owner and its other names. */
  private boolean isReplaceable(String name, FileStatus now) throws IOException {
    Path path = root.resolve(name);
    return !now.isFile()
        || cleared.contains(name)
        || RelativePaths.isBelowAny(name, cleared)
        || (Files.getAttribute(path, "unix:nlink").equals(1) && Changes.isOwnedByUs(path));
  }

  private boolean willBeEmpty(String name) throws IOException {
    for (Path child :
        present.isDirectory(name) ? Directories.list(root.resolve(name)) : List.<Path>of()) {
      if (!toRemove.containsKey(workspaceFiles.layout().nameOf(child))) {
        return false;
      }
    }
    return true;
  }

  /**
   * Whether the name's directory is there or will be, with no link on the way, and can be written.
   */
  private boolean canChange(String name) throws IOException {
    String directory = RelativePaths.parentOf(name);
    Boolean usable = usableDirectories.get(directory);
    if (usable == null) {
      Entry made = outputs.get(directory);
      boolean isMade = made != null && made.isDirectory();
      usable =
          present.isDirectory(directory)
              ? isMade || Files.isWritable(root.resolve(directory))
              : isMade && canChange(directory);
      usableDirectories.put(directory, usable);
    }
    return usable;
  }

  /** Whether the command would follow a link to the name, where the stored run did not. */
  private boolean isBehindLink(String name) throws IOException {
    for (String above = RelativePaths.parentOf(name);
        !present.isDirectory(above);
        above = RelativePaths.parentOf(above)) {
      FileStatus status = present.statusOf(above);
      if (status != null && status.isLink() && !outputs.containsKey(above)) {
        return true;
      }
    }
    return false;
  }

  private FileState stateOf(String name) {
    return files.at(FileDependency.PathState.inWorkspace(name).name());
  }
}
