package dev.buildsandbox.core.replay;

import static dev.buildsandbox.core.trace.PathAccess.Kind.MISSING;
import static dev.buildsandbox.core.trace.PathAccess.Kind.SPECIAL;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Progress;
import dev.buildsandbox.core.base.RawPaths;
import dev.buildsandbox.core.base.Workers;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.files.RelativePaths;
import dev.buildsandbox.core.key.NotCached;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.trace.PathAccess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentSkipListMap;
import org.jspecify.annotations.Nullable;

/** What a run did to the workspace: the difference between what it found and what it left. */
public final class Changes {
  public final NavigableMap<String, Entry> outputs = new ConcurrentSkipListMap<>();
  final SortedSet<String> removed = new TreeSet<>();
  final SortedSet<String> wiped = new TreeSet<>();
  final SortedSet<String> unlinked = new TreeSet<>();

  /** The outputs that came with a renamed directory, to names that were free. */
  final SortedSet<String> broughtIn = new TreeSet<>();

  /** Why the next build cannot tell whether it is all still there. */
  @Nullable NotCached obstacle;

  /** Why it cannot be done again from a cache. */
  @Nullable NotCached unrestorable;

  public final PresentTree present;
  private final WorkspaceAccesses accesses;
  private final ObservedFiles workspaceFiles;
  private final Layout layout;
  private final Map<String, FileStatus> written = new HashMap<>();
  private final Set<String> walked = new HashSet<>();

  Changes(WorkspaceAccesses accesses, Progress progress) throws IOException {
    this.accesses = accesses;
    this.workspaceFiles = accesses.workspaceFiles();
    this.layout = workspaceFiles.layout();
    this.present = new PresentTree(layout.workspace());
    for (Map.Entry<String, PathAccess> path : accesses.all().entrySet()) {
      if (path.getValue().mayHaveChanged() && !path.getKey().isEmpty()) {
        add(path.getKey(), path.getValue());
      }
    }
    PathAccess root = accesses.all().get("");
    if (root != null && root.wasCleared()) {
      obstacle = NotCached.Mishap.REMOVED_WORKSPACE;
    }
    addOutputFile();
    for (Set<String> names : List.of(written.keySet(), removed, wiped, unlinked)) {
      names.stream()
          .filter(layout::isReserved)
          .findFirst()
          .ifPresent(name -> obstacle = NotCached.FileUse.RESERVED.of(name));
    }
    if (obstacle == null) {
      readOutputs(progress);
    }
  }

  /** Whether a file or link is as the command found it, or a directory is the one that it found. */
  public boolean leftAlone(String name, PathAccess access) throws IOException {
    return !access.mayHaveChanged() || isSame(access, present.statusOf(name));
  }

  private static boolean isSame(PathAccess access, @Nullable FileStatus now) {
    if (now == null || access.kind() != PathAccess.Kind.of(now)) {
      return now == null && access.kind() == MISSING;
    }
    // A directory that is moved aside may come back.
    return now.inode() == access.first().inode()
        && (now.isDirectory()
            ? !access.lostFirstState() || access.wasInRenamedDirectory()
            : now.changed() == access.first().changed());
  }

  private void add(String name, PathAccess access) throws IOException {
    FileStatus now = present.statusOf(name);
    boolean isSame = isSame(access, now);
    if (access.removal() != PathAccess.Removal.NONE) {
      if (isSame && now != null && !access.lostFirstState()) {
        obstacle = NotCached.FileUse.NOT_REMOVED.of(name);
      }
      if (!RelativePaths.isBelowAny(name, wiped)) {
        (access.removal() == PathAccess.Removal.TREE ? wiped : unlinked).add(name);
      }
    }
    if (access.kind() == SPECIAL && access.triedToWrite()) {
      obstacle = NotCached.FileUse.WROTE_TO_SPECIAL.of(name);
    } else if (now == null) {
      addGone(name, access);
    } else if (!isSame
        || (now.isDirectory()
            && (access.wasCreatedAsDirectory()
                || access.hadMetadataSet()
                || now.permissions() != access.first().permissions()))) {
      addWritten(name, now);
      if (access.hadMetadataSet() && !isOwnedByUs(access.path())) {
        unrestorable = NotCached.FileUse.GAVE_AWAY.of(name);
      }
    }
    if (now != null
        && now.isDirectory()
        && access.wasMoved()
        && (!isSame || access.wasInRenamedDirectory())) {
      addMovedIn(name);
    }
  }

  private void addGone(String name, PathAccess access) {
    if (access.wasCleared()) {
      return;
    }
    if (access.wasCreatedWithoutLooking()
        && !access.wasCreatedAsDirectory()
        && access.existedAtSomeTime()) {
      unlinked.add(name);
    } else if (access.kind() != MISSING
        || (access.wasCreatedWithoutLooking() && access.existedAtSomeTime())) {
      removed.add(name);
    }
  }

  /** No call has named what came with a directory. */
  private void addMovedIn(String directory) throws IOException {
    for (Path child :
        walked.add(directory)
            ? Directories.list(layout.workspace().resolve(directory))
            : List.<Path>of()) {
      String name = layout.nameOf(child);
      PathAccess access = accesses.all().get(name);
      FileStatus now = workspaceFiles.ignores(child) ? null : FileStatus.of(child);
      if (now != null && (access == null || !isSame(access, now))) {
        addWritten(name, now);
      }
      if (now != null && (access == null || access.kind() == MISSING)) {
        broughtIn.add(name);
      }
      if (now != null && now.isDirectory()) {
        addMovedIn(name);
      }
      if (!RawPaths.isText(child)) {
        obstacle = NotCached.FileUse.NAME_IS_NO_TEXT.of(name);
      }
    }
  }

  private void addOutputFile() throws IOException {
    Path file = workspaceFiles.outputFile();
    FileStatus now = file != null && layout.isMirrored(file) ? FileStatus.of(file) : null;
    if (file != null && now != null) {
      addWritten(layout.nameOf(file), now);
    } else if (file != null) {
      obstacle = NotCached.FileUse.OUTPUT_FILE_OUTSIDE.of(file.toString());
    }
  }

  private void addWritten(String name, FileStatus now) {
    written.put(name, now);
    int needed = now.isDirectory() ? 0500 : 0400;
    if (PathAccess.Kind.of(now) == SPECIAL) {
      obstacle = NotCached.FileUse.LEFT_SPECIAL.of(name);
    } else if ((now.mode() & needed) != needed) {
      obstacle = NotCached.FileUse.LEFT_UNREADABLE.of(name);
    } else if ((now.mode() & (now.isDirectory() ? 05000 : 07000)) != 0) {
      unrestorable = NotCached.FileUse.LEFT_SPECIAL_BIT.of(name);
    }
  }

  private void readOutputs(Progress progress) throws IOException {
    long oldest = written.values().stream().mapToLong(FileStatus::modified).min().orElse(0);
    Workers.forEach(
        new ArrayList<>(written.keySet()),
        name -> {
          FileStatus status = requireNonNull(written.get(name));
          Path path = layout.workspace().resolve(name);
          int mode = workspaceFiles.umask().unusual(status.isDirectory(), status.permissions());
          outputs.put(
              name,
              status.isDirectory()
                  ? Entry.directory(name).with(mode, 0)
                  : status.isLink()
                      ? Entry.link(name, Files.readSymbolicLink(path).toString())
                      : workspaceFiles
                          .outputAt(name, path, status)
                          .with(mode, (status.modified() - oldest) / 1000));
          progress.advance(1, status.size());
        });
    for (Entry output : outputs.values()) {
      if (output.kind() == Entry.Kind.LINK
          && !Path.of(output.link())
              .equals(Files.readSymbolicLink(layout.workspace().resolve(output.path())))) {
        unrestorable = NotCached.FileUse.LEFT_ODD_LINK.of(output.path());
      }
    }
  }

  static boolean isOwnedByUs(Path path) throws IOException {
    return Files.getAttribute(path, "unix:uid", NOFOLLOW_LINKS)
        .equals(Files.getAttribute(Path.of("/proc/self/cmdline"), "unix:uid"));
  }
}
