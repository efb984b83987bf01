package dev.buildsandbox.core.replay;

import static dev.buildsandbox.core.trace.PathHistory.Fact.ALTERED;
import static dev.buildsandbox.core.trace.PathHistory.Fact.AS_DIRECTORY;
import static dev.buildsandbox.core.trace.PathHistory.Fact.CLEARED;
import static dev.buildsandbox.core.trace.PathHistory.Fact.DEPARTED;
import static dev.buildsandbox.core.trace.PathHistory.Fact.PROVIDED;
import static dev.buildsandbox.core.trace.PathHistory.Fact.UNLINKED;
import static dev.buildsandbox.core.trace.PathHistory.Fact.UPROOTED;
import static dev.buildsandbox.core.trace.PathHistory.Fact.WIPED;
import static dev.buildsandbox.core.trace.PathUse.Flag.EXISTED;
import static dev.buildsandbox.core.trace.PathUse.Flag.MOVED;
import static dev.buildsandbox.core.trace.PathUse.Flag.WRITTEN;
import static dev.buildsandbox.core.trace.PathUse.Kind.MISSING;
import static dev.buildsandbox.core.trace.PathUse.Kind.SPECIAL;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Progress;
import dev.buildsandbox.core.base.RawPaths;
import dev.buildsandbox.core.base.Workers;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.files.RelativePaths;
import dev.buildsandbox.core.key.ObservedView;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.trace.PathUse;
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
final class Changes {
  final NavigableMap<String, Entry> outputs = new ConcurrentSkipListMap<>();
  final SortedSet<String> removed = new TreeSet<>();
  final SortedSet<String> wiped = new TreeSet<>();
  final SortedSet<String> unlinked = new TreeSet<>();

  /** The outputs that came with a renamed directory, to names that were free. */
  final SortedSet<String> broughtIn = new TreeSet<>();

  /** Why the next build cannot tell whether it is all still there. */
  @Nullable String obstacle;

  /** Why it cannot be done again from a cache. */
  @Nullable String unrestorable;

  final PresentTree present;
  private final WorkspaceUses uses;
  private final ObservedView view;
  private final Layout layout;
  private final Map<String, FileStatus> written = new HashMap<>();
  private final Set<String> walked = new HashSet<>();

  Changes(WorkspaceUses uses, Progress progress) throws IOException {
    this.uses = uses;
    this.view = uses.view();
    this.layout = view.layout();
    this.present = new PresentTree(layout.workspace());
    for (Map.Entry<String, PathUse> path : uses.all().entrySet()) {
      if (WorkspaceUses.mayHaveChanged(path.getValue()) && !path.getKey().isEmpty()) {
        add(path.getKey(), path.getValue());
      }
    }
    PathUse root = uses.all().get("");
    if (root != null && root.is(CLEARED)) {
      obstacle = "it tried to remove the workspace";
    }
    addOutputFile();
    for (Set<String> names : List.of(written.keySet(), removed, wiped, unlinked)) {
      names.stream()
          .filter(layout::isReserved)
          .findFirst()
          .ifPresent(name -> obstacle = "it wrote " + name + ", which cannot be an output");
    }
    if (obstacle == null) {
      readOutputs(progress);
    }
  }

  /** Whether a file or link is as the command found it, or a directory is the one that it found. */
  boolean leftAlone(String name, PathUse use) throws IOException {
    return !WorkspaceUses.mayHaveChanged(use) || isSame(use, present.statusOf(name));
  }

  private static boolean isSame(PathUse use, @Nullable FileStatus now) {
    if (now == null || use.kind() != PathUse.Kind.of(now)) {
      return now == null && use.kind() == MISSING;
    }
    // A directory that is moved aside may come back.
    return now.inode() == use.inode()
        && (now.isDirectory()
            ? !use.is(DEPARTED) || use.is(UPROOTED)
            : now.changed() == use.changed());
  }

  private void add(String name, PathUse use) throws IOException {
    FileStatus now = present.statusOf(name);
    boolean isSame = isSame(use, now);
    if (use.is(WIPED) || use.is(UNLINKED)) {
      if (isSame && now != null && !use.is(DEPARTED)) {
        obstacle = "it could not remove " + name;
      }
      if (!RelativePaths.isBelowAny(name, wiped)) {
        (use.is(WIPED) ? wiped : unlinked).add(name);
      }
    }
    if (use.kind() == SPECIAL && use.is(WRITTEN)) {
      obstacle = "it wrote to " + name + ", which is a device, pipe or socket";
    } else if (now == null) {
      addGone(name, use);
    } else if (!isSame
        || (now.isDirectory()
            && (use.is(AS_DIRECTORY)
                || use.is(ALTERED)
                || now.permissions() != (use.history().mode() & 0777)))) {
      addWritten(name, now);
      if (use.is(ALTERED) && !isOwnedByUs(use.path())) {
        unrestorable = "it gave " + name + " to another user";
      }
    }
    if (now != null && now.isDirectory() && use.is(MOVED) && (!isSame || use.is(UPROOTED))) {
      addMovedIn(name);
    }
  }

  private void addGone(String name, PathUse use) {
    if (use.is(CLEARED)) {
      return;
    }
    if (use.is(PROVIDED) && !use.is(AS_DIRECTORY) && use.is(EXISTED)) {
      unlinked.add(name);
    } else if (use.kind() != MISSING || (use.is(PROVIDED) && use.is(EXISTED))) {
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
      PathUse use = uses.all().get(name);
      FileStatus now = view.ignores(child) ? null : FileStatus.of(child);
      if (now != null && (use == null || !isSame(use, now))) {
        addWritten(name, now);
      }
      if (now != null && (use == null || use.kind() == MISSING)) {
        broughtIn.add(name);
      }
      if (now != null && now.isDirectory()) {
        addMovedIn(name);
      }
      if (!RawPaths.isText(child)) {
        obstacle = "it wrote " + name + ", whose name is no text in this locale";
      }
    }
  }

  private void addOutputFile() throws IOException {
    Path file = view.outputFile();
    FileStatus now = file != null && layout.isMirrored(file) ? FileStatus.of(file) : null;
    if (file != null && now != null) {
      addWritten(layout.nameOf(file), now);
    } else if (file != null) {
      obstacle = "its output goes to " + file + ", which is outside the workspace or gone";
    }
  }

  private void addWritten(String name, FileStatus now) {
    written.put(name, now);
    int needed = now.isDirectory() ? 0500 : 0400;
    if (PathUse.Kind.of(now) == SPECIAL) {
      obstacle = "it left " + name + ", which is a device, pipe or socket";
    } else if ((now.mode() & needed) != needed) {
      obstacle = "it left " + name + ", which its owner cannot read";
    } else if ((now.mode() & (now.isDirectory() ? 05000 : 07000)) != 0) {
      unrestorable = "it left " + name + " with a setuid, setgid or sticky bit";
    }
  }

  private void readOutputs(Progress progress) throws IOException {
    long oldest = written.values().stream().mapToLong(FileStatus::modified).min().orElse(0);
    Workers.forEach(
        new ArrayList<>(written.keySet()),
        name -> {
          FileStatus status = requireNonNull(written.get(name));
          Path path = layout.workspace().resolve(name);
          int mode = view.umask().unusual(status.isDirectory(), status.permissions());
          outputs.put(
              name,
              status.isDirectory()
                  ? Entry.directory(name).with(mode, 0)
                  : status.isLink()
                      ? Entry.link(name, Files.readSymbolicLink(path).toString())
                      : Entry.file(name, Digest.of(path), status)
                          .with(mode, (status.modified() - oldest) / 1000));
          progress.advance(1, status.size());
        });
    for (Entry output : outputs.values()) {
      if (output.kind() == Entry.Kind.LINK
          && !Path.of(output.link())
              .equals(Files.readSymbolicLink(layout.workspace().resolve(output.path())))) {
        unrestorable =
            "it left the link "
                + output.path()
                + ", whose target cannot be written again as it is spelt";
      }
    }
  }

  static boolean isOwnedByUs(Path path) throws IOException {
    return Files.getAttribute(path, "unix:uid", NOFOLLOW_LINKS)
        .equals(Files.getAttribute(Path.of("/proc/self/cmdline"), "unix:uid"));
  }
}
