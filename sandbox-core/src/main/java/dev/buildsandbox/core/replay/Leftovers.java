package dev.buildsandbox.core.replay;

import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.cache.ReplayConditions;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.files.RelativePaths;
import dev.buildsandbox.core.files.Umask;
import dev.buildsandbox.core.key.FileDependency;
import dev.buildsandbox.core.trace.PathAccess;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * What a run leaves behind, where a rule takes it not to matter what was there before. A new
 * directory that holds nothing else is one too.
 */
public final class Leftovers {
  final List<Entry> appended = new ArrayList<>();

  private final Set<String> names = new HashSet<>();
  private final WorkspaceAccesses accesses;
  private final Changes changes;
  private final FoundFiles found;

  Leftovers(WorkspaceAccesses accesses, Changes changes, FoundFiles found) {
    this.accesses = accesses;
    this.changes = changes;
    this.found = found;
  }

  /**
   * Has a hit append to these files what the run appended. Returns whether that is known of any.
   */
  public boolean addLogs(Collection<String> logs) throws IOException {
    List<String> added = new ArrayList<>();
    for (String name : logs) {
      Entry tail = tailOf(name);
      if (tail != null) {
        appended.add(tail);
        changes.outputs.remove(name);
        forgetFirstState(name);
        added.add(name);
      }
    }
    addDirectoriesAround(added);
    return !added.isEmpty();
  }

  /**
   * Has a hit put these files and directories in place, whether or not there are such already.
   * Returns whether any is still there.
   */
  public boolean addReplaced(Collection<String> paths) throws IOException {
    List<String> added = new ArrayList<>();
    for (String name : paths) {
      if (provide(name)) {
        added.add(name);
      }
    }
    addDirectoriesAround(added);
    return !added.isEmpty();
  }

  boolean include(String name) {
    return names.contains(name);
  }

  private @Nullable Entry tailOf(String name) throws IOException {
    PathAccess access = requireNonNull(accesses.all().get(name));
    FileStatus now = changes.present.statusOf(name);
    PathAccess.Copy before =
        access.kind() == PathAccess.Kind.MISSING
            ? new PathAccess.Copy(0, 0)
            : access.first().copy();
    if (now == null || !now.isFile() || before == null || now.size() < before.size()) {
      return null;
    }
    try (InputStream in = Files.newInputStream(access.path())) {
      in.skipNBytes(before.size());
      return Entry.file(
          name,
          Digest.ofCopy(in, OutputStream.nullOutputStream()),
          now.size() - before.size(),
          false);
    }
  }

  private boolean provide(String name) throws IOException {
    FileStatus now = changes.present.statusOf(name);
    if (now == null
        || !(now.isDirectory() || (now.isFile() && changes.outputs.containsKey(name)))) {
      return false;
    }
    Umask umask = accesses.workspaceFiles().umask();
    if (now.isDirectory()) {
      changes.outputs.putIfAbsent(
          name, Entry.directory(name).with(umask.unusual(true, now.permissions()), 0));
    }
    String permissions =
        ReplayConditions.Provision.describe(umask, now.isDirectory(), now.permissions());
    found.provided.putIfAbsent(
        now.isDirectory() ? name + "/" : name,
        new ReplayConditions.Provision(permissions, permissions));
    forgetFirstState(name);
    return true;
  }

  private void forgetFirstState(String name) {
    found.states.remove(FileDependency.PathState.inWorkspace(name));
    names.add(name);
  }

  /** The deepest come first, so that each is decided before the one above it. */
  private void addDirectoriesAround(List<String> added) throws IOException {
    NavigableSet<String> above = new TreeSet<>();
    added.forEach(name -> RelativePaths.addWithAncestors(RelativePaths.parentOf(name), above));
    for (String directory : above.descendingSet()) {
      PathAccess access = accesses.all().get(directory);
      if (access != null
          && access.kind() == PathAccess.Kind.MISSING
          && !access.wasListed()
          && !access.wasMoved()
          && changes.outputs.subMap(directory + "/", directory + "0").keySet().stream()
              .allMatch(name -> names.contains(name) || RelativePaths.isBelowAny(name, names))) {
        provide(directory);
      }
    }
  }
}
