package dev.buildsandbox.core.editor;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.base.AtomicFiles;
import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Platform;
import dev.buildsandbox.core.base.Progress;
import dev.buildsandbox.core.base.Workers;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.files.RelativePaths;
import dev.buildsandbox.core.files.Snapshot;
import dev.buildsandbox.core.ownership.StateDirectory;
import dev.buildsandbox.core.step.Layout;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.AtomicMoveNotSupportedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributeView;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;

/** New outputs, complete and checked, waiting beside the workspace's own files to be moved in. */
public final class PendingFiles implements AutoCloseable {
  private static final int LANES = 8;
  private static final int MIN_FILES_FOR_LANES = 100;
  private static final int SETGID = 02000;

  private final Layout layout;

  /** Whether all wait in the build directory, and not only those that are bound for it. */
  private final boolean avoidsSources;

  private final Set<Path> lanes = new HashSet<>();
  private final Map<Boolean, Path> directories = new HashMap<>();
  private final Map<String, Path> files = new HashMap<>();

  /** The new directories, which wait with all that is in them. */
  private final Set<String> trees = new HashSet<>();

  private final Set<String> arrivedTrees = new HashSet<>();

  PendingFiles(Layout layout) {
    this(layout, false);
  }

  private PendingFiles(Layout layout, boolean avoidsSources) {
    this.layout = layout;
    this.avoidsSources = avoidsSources;
  }

  /**
   * Keeps all waiting files in the build directory, for a step that is to leave nothing of the
   * plugin's beside the sources.
   */
  public static PendingFiles inBuildDirectory(Layout layout) {
    return new PendingFiles(layout, true);
  }

  /** The time that a file gets if it is written now, which lags behind the system's clock. */
  public long clock() throws IOException {
    return requireNonNull(FileStatus.of(Files.createFile(directory(true).resolve("clock"))))
        .modified();
  }

  /**
   * A directory must come before what is in it. A file that has no time keeps that of its creation.
   */
  public void prepare(
      List<Entry> writes, OutputTree.Contents contents, Map<String, Long> times, Progress progress)
      throws IOException {
    for (Entry write : writes) {
      reserve(write, writes.size() < MIN_FILES_FOR_LANES ? 0 : files.size() % LANES);
    }
    Workers.forEach(
        interleaved(writes),
        write -> {
          if (write.isFile()) {
            contents.copy(write, pathOf(write));
            FileModes.apply(write, pathOf(write));
            Long time = times.get(write.path());
            if (time != null) {
              FileTime stamp = FileTime.from(time, TimeUnit.NANOSECONDS);
              Files.getFileAttributeView(pathOf(write), BasicFileAttributeView.class)
                  .setTimes(stamp, stamp, null);
            }
          } else if (write.kind() == Entry.Kind.LINK) {
            Directories.createLink(pathOf(write), write.link(), write.path());
          }
          progress.advance(1, write.size());
        });
  }

  private void reserve(Entry write, int lane) throws IOException {
    String parent = RelativePaths.parentOf(write.path());
    boolean isInTree = trees.contains(parent);
    Path place =
        isInTree
            ? requireNonNull(files.get(parent)).resolve(write.path().substring(parent.length() + 1))
            : laneFor(write, lane).resolve(Integer.toString(files.size()));
    files.put(write.path(), place);

    if (write.isDirectory() && (isInTree || canArriveWhole(write))) {
      Files.createDirectory(place);
      if (write.mode() != 0) {
        FileModes.set(place, (write.mode() & 0777) | 0700);
      }
      trees.add(write.path());
    }
  }

  private Path laneFor(Entry write, int number) throws IOException {
    Path lane =
        directory(avoidsSources || layout.isInBuildDirectory(write.path()))
            .resolve(Integer.toString(number));
    return lanes.add(lane) ? Files.createDirectory(lane) : lane;
  }

  /**
   * Whether a new directory can be moved in with all its files. It cannot where its parent hands a
   * group down, which a moved directory would not get.
   */
  private boolean canArriveWhole(Entry directory) throws IOException {
    Path target = layout.workspace().resolve(directory.path());
    if (!Platform.HERE.isUnix() || Files.exists(target, NOFOLLOW_LINKS)) {
      return false;
    }
    for (Path holder : List.of(target, pathOf(directory))) {
      FileStatus above = FileStatus.ifReachable(Directories.parentOf(holder));
      if (above == null || !above.isDirectory() || (above.mode() & SETGID) != 0) {
        return false;
      }
    }
    return true;
  }

  /** The kernel creates one file at a time in a directory, so threads get different ones. */
  private static List<Entry> interleaved(List<Entry> writes) {
    int stride = writes.size() / LANES | 1;
    List<Entry> order = new ArrayList<>(writes.size());
    for (int first = 0; first < stride; first++) {
      for (int i = first; i < writes.size(); i += stride) {
        order.add(writes.get(i));
      }
    }
    return order;
  }

  /** A source that is written back keeps the permissions that its owner gave it. */
  void keepPermissions(Entry write, Snapshot.Item current) throws IOException {
    FileStatus status = current.status();
    if (write.isFile()
        && status.isFile()
        && write.mode() == 0
        && write.executable() == status.isExecutable()
        && !status.isReadOnly()
        && !write.readOnly()) {
      FileModes.set(pathOf(write), status.permissions());
    }
  }

  boolean has(String path) {
    return files.containsKey(path);
  }

  /** What the umask gives a new directory. */
  int usualDirectoryMode() throws IOException {
    return requireNonNull(FileStatus.of(lanes.iterator().next())).permissions();
  }

  /**
   * Moves a new directory in by one rename. True for it, and then for all that came with it. What
   * gets false is left to be written on its own.
   */
  boolean arrivesInTree(Entry write) {
    String name = write.path();
    boolean hasArrived = arrivedTrees.contains(RelativePaths.parentOf(name));
    if (!trees.contains(name)) {
      return hasArrived;
    }
    Path target = layout.workspace().resolve(name);
    return (hasArrived
            || (!Files.exists(target, NOFOLLOW_LINKS)
                && pathOf(write).toFile().renameTo(target.toFile())))
        && arrivedTrees.add(name);
  }

  void appendToTarget(Entry tail) throws IOException {
    try (OutputStream out =
        Files.newOutputStream(
            layout.workspace().resolve(tail.path()),
            StandardOpenOption.CREATE,
            StandardOpenOption.APPEND,
            NOFOLLOW_LINKS)) {
      Files.copy(pathOf(tail), out);
    }
  }

  void moveIntoPlace(Entry write) throws IOException {
    Path target = layout.workspace().resolve(write.path());
    // The same rename as below, with less for a cold JVM to do.
    if (Platform.HERE.isUnix() && pathOf(write).toFile().renameTo(target.toFile())) {
      return;
    }
    try {
      Files.move(pathOf(write), target, ATOMIC_MOVE);
    } catch (AccessDeniedException e) {
      if (Platform.HERE.isUnix() || !Files.isRegularFile(target)) {
        throw e;
      }
      // Windows lets a file that is read-only, or open to be read, be renamed and not replaced.
      Files.move(target, pathOf(write).resolveSibling(pathOf(write).getFileName() + ".old"));
      Files.move(pathOf(write), target, ATOMIC_MOVE);
    } catch (AtomicMoveNotSupportedException otherFileSystem) {
      AtomicFiles.deleteLeftovers(Directories.parentOf(target));
      Files.move(
          Files.move(pathOf(write), AtomicFiles.temporaryIn(Directories.parentOf(target))),
          target,
          ATOMIC_MOVE);
    }
  }

  @Override
  public void close() throws IOException {
    for (Path directory : directories.values()) {
      Directories.delete(directory);
    }
  }

  private Path pathOf(Entry write) {
    return requireNonNull(files.get(write.path()));
  }

  private Path directory(boolean inBuildDirectory) throws IOException {
    Path directory = directories.get(inBuildDirectory);
    if (directory == null) {
      // A key is readable by all until it has got its mode.
      directory =
          Files.createDirectory(
              AtomicFiles.temporaryIn(StateDirectory.create(layout, inBuildDirectory)));
      FileModes.set(directory, (requireNonNull(FileStatus.of(directory)).mode() & SETGID) | 0700);
      directories.put(inBuildDirectory, directory);
    }
    return directory;
  }
}
