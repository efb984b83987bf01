package dev.buildsandbox.core.editor;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardCopyOption.COPY_ATTRIBUTES;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.files.Snapshot;
import dev.buildsandbox.core.ownership.Change;
import dev.buildsandbox.core.ownership.RealPaths;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.step.Step;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Applies changes. Nothing else deletes or overwrites a file in the workspace. */
public final class WorkspaceEditor {
  private final Layout layout;
  private final RealPaths places;
  private final FileNotices notices;
  private final Map<String, Snapshot.Item> scanned;
  private @Nullable DisplacedFiles displaced;

  /** The changes rest on what a scan found, and saved files go to the given place or a new one. */
  public WorkspaceEditor(
      Step step,
      Map<String, Snapshot.Item> scanned,
      @Nullable DisplacedFiles displaced,
      Reporter reporter) {
    this.layout = step.layout();
    this.places = new RealPaths(layout);
    this.notices = new FileNotices(step, reporter);
    this.scanned = scanned;
    this.displaced = displaced;
  }

  /** Applies changes that write no file. Returns the directories that were pruned. */
  public List<String> apply(List<Change> changes) throws IOException {
    return apply(changes, new PendingFiles(layout), Map.of());
  }

  /** The times are the new ones of files, whether they are written or stay. */
  public List<String> apply(List<Change> changes, PendingFiles pending, Map<String, Long> times)
      throws IOException {
    OpenFiles.awaitClosed(layout, changes);
    // Told first, so that a kill cannot come between a move and its line.
    for (Change change : changes) {
      if (change.note() != Change.Note.NONE) {
        notices.tell(changes, displaced());
        break;
      }
    }
    List<String> pruned = new ArrayList<>();
    Set<String> saved = new HashSet<>();
    for (Change change : changes) {
      String name = change.path();
      Path path = layout.workspace().resolve(name);
      switch (change.kind()) {
        case WRITE, WRITE_BACK -> write(change, path, pending, saved.contains(name));
        case DELETE -> delete(change.entry(), path);
        case DISPLACE -> Files.move(path, displaced().makeRoomFor(name));
        case COPY_ASIDE -> {
          Files.copy(path, displaced().makeRoomFor(name), NOFOLLOW_LINKS, COPY_ATTRIBUTES);
          saved.add(name);
        }
        case PUT_BACK -> {
          Directories.create(Directories.parentOf(path));
          Files.move(displaced().pathOf(name), path, StandardCopyOption.REPLACE_EXISTING);
          displaced().tidyAbove(name);
        }
        case DROP_COPY -> {
          Directories.delete(displaced().pathOf(name));
          displaced().tidyAbove(name);
        }
        case PRUNE -> {
          if (Files.isDirectory(path, NOFOLLOW_LINKS) && path.toFile().delete()) {
            pruned.add(name);
          }
        }
        case OVERWRITE -> overwrite(change.entry(), path, pending);
        case APPEND -> {
          if (!pending.arrivesInTree(change.entry())) {
            pending.appendToTarget(change.entry());
          }
        }
        case DISCARD -> {
          // A directory stays if our files are in it, or something has appeared there.
          if (!change.entry().isDirectory() || Directories.list(path).isEmpty()) {
            Files.delete(path);
          }
        }
        case SET_MODE -> FileModes.setPermissions(path, change.entry().mode());
        case TELL -> {}
      }
    }
    for (Map.Entry<String, Long> time : times.entrySet()) {
      if (!pending.has(time.getKey())) {
        renew(time.getKey(), time.getValue());
      }
    }
    return pruned;
  }

  private void write(Change change, Path path, PendingFiles pending, boolean isSaved)
      throws IOException {
    Entry entry = change.entry();
    if (pending.arrivesInTree(entry)) {
      return;
    }
    if (entry.isDirectory()) {
      boolean exists = Files.isDirectory(path);
      Directories.create(path);
      if (entry.mode() != 0 || exists) {
        FileModes.set(path, entry.mode() != 0 ? entry.mode() : pending.usualDirectoryMode());
      }
      return;
    }
    Snapshot.Item current = scanned.get(entry.path());
    if (change.kind() == Change.Kind.WRITE_BACK && current != null) {
      pending.keepPermissions(entry, current);
    }
    if (!isSaved) {
      saveIfChangedSinceScan(entry, path);
    }
    pending.moveIntoPlace(entry);
  }

  private void overwrite(Entry entry, Path path, PendingFiles pending) throws IOException {
    if (pending.arrivesInTree(entry)) {
      return;
    }
    if (!entry.isDirectory()) {
      pending.moveIntoPlace(entry);
    } else if (!Files.isDirectory(path, NOFOLLOW_LINKS)) {
      Files.createDirectory(path);
      if (entry.mode() != 0) {
        FileModes.setPermissions(path, entry.mode() | 0700);
      }
    }
  }

  private void delete(Entry entry, Path path) throws IOException {
    if (entry.isDirectory()) {
      // It stays if something has appeared in it.
      path.toFile().delete();
    } else {
      saveIfChangedSinceScan(entry, path);
      if (!Files.isDirectory(path, NOFOLLOW_LINKS)) {
        Directories.delete(path);
      }
    }
  }

  /** Getting the new content can take long enough for somebody to save a file. */
  private void saveIfChangedSinceScan(Entry entry, Path path) throws IOException {
    Snapshot.Item expected = scanned.get(entry.path());
    // Asking for the status of a missing file costs an exception.
    if ((expected == null && !path.toFile().exists()) || places.isInBuildDirectory(entry.path())) {
      return;
    }
    FileStatus status = FileStatus.of(path);
    if (status != null
        && !status.isDirectory()
        && (expected == null || !isUnchanged(status, expected, path))) {
      notices.tell(
          List.of(new Change(Change.Kind.DISPLACE, entry, Change.Note.REPLACED)), displaced());
      Files.move(path, displaced().makeRoomFor(entry.path()));
    }
  }

  /** Deleting one of two hard links changes the status of the other. */
  private static boolean isUnchanged(FileStatus status, Snapshot.Item expected, Path path)
      throws IOException {
    return status.sameAs(expected.status())
        || (status.isFile() && Digest.of(path).equals(expected.entry().digest()));
  }

  private void renew(String name, long nanos) {
    Path path = layout.workspace().resolve(name);
    try {
      Files.setLastModifiedTime(path, FileTime.from(nanos, TimeUnit.NANOSECONDS));
    } catch (IOException e) {
      notices
          .reporter()
          .info(
              "the time of %s could not be renewed: %s."
                  .formatted(name, SandboxException.describe(e)));
    }
  }

  private DisplacedFiles displaced() {
    if (displaced == null) {
      displaced = DisplacedFiles.fresh(layout);
    }
    return displaced;
  }
}
