package dev.buildsandbox.core.files;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Locales;
import dev.buildsandbox.core.base.RawPaths;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The file system as the check of a step sees it. It notes each question, and those notes are the
 * receipt: while every noted path has the status that it had, the check would get the same answers.
 * So a check must ask nothing past this class. Thread-safe.
 */
public final class Disk {
  /** How much of a path's status an answer rests on. The letters are those of statuses.c. */
  private enum Scope {
    /** What is at the path, or that nothing is. The names in a directory do not count. */
    PLACE('P'),
    /** What the path leads to through any links, or that nothing is there. */
    TARGET('T'),
    /** What is at the path, with the time of a directory. */
    PLACE_AND_TIME('W'),
    /** What the path leads to, with the time of a directory, which covers its names. */
    LISTING('F');

    private final char letter;

    Scope(char letter) {
      this.letter = letter;
    }
  }

  private record Note(Scope scope, Path path) {}

  private final Queue<Note> notes = new ConcurrentLinkedQueue<>();
  private final SortedMap<String, String> buildDirectories = new ConcurrentSkipListMap<>();
  private final SortedMap<String, String> states = new ConcurrentSkipListMap<>();
  private final long rewrittenFrom;
  private volatile boolean isNoting = true;

  /** Makes a disk that notes every file by its status. */
  public Disk() {
    this(Long.MAX_VALUE);
  }

  /**
   * Makes a disk that notes by their states the files which were written from that time on, in
   * nanoseconds.
   */
  public Disk(long rewrittenFrom) {
    this.rewrittenFrom = rewrittenFrom;
  }

  /** Makes a disk for a caller that writes no receipt. */
  public static Disk withoutNotes() {
    Disk disk = new Disk();
    disk.giveUpNotes();
    return disk;
  }

  /** Does not follow a link. Null if nothing is there. */
  public @Nullable FileStatus status(Path path) throws IOException {
    return FileStatus.of(note(Scope.PLACE, path));
  }

  /** Null if nothing is there, or if it lies in a directory that cannot be entered. */
  public @Nullable FileStatus statusIfReachable(Path path) throws IOException {
    return FileStatus.ifReachable(note(Scope.PLACE, path));
  }

  /**
   * The same for a file of the workspace, whose status the launcher may have taken already. The
   * caller must {@link #noteState} of what {@link #isRewritten}.
   */
  public @Nullable FileStatus statusInWorkspace(Path path, String name, IndexedStatuses taken)
      throws IOException {
    DigestIndex.Known known = taken.ifUnchanged(name);
    FileStatus status = null;
    try {
      status = known == null ? FileStatus.ifReachable(path) : known.status();
      return status;
    } finally {
      if (!isRewritten(status)) {
        note(Scope.PLACE, path);
      }
    }
  }

  /**
   * Whether this build has written the file. The next one may do so again, as Maven does with
   * resources, so its status is no use.
   */
  public boolean isRewritten(@Nullable FileStatus status) {
    return isNoting && status != null && status.isFile() && status.changed() >= rewrittenFrom;
  }

  public void noteState(String name, String state) {
    String earlier = states.putIfAbsent(name, state);
    if (earlier != null && !earlier.equals(state)) {
      giveUpNotes();
    }
  }

  /** The files that a receipt has to read again, each with the state that the check found. */
  public SortedMap<String, String> notedStates() {
    return new TreeMap<>(states);
  }

  /** Returns the status for a caller that depends on the time, also of a directory. */
  public @Nullable FileStatus statusWithTime(Path path) throws IOException {
    return FileStatus.ifReachable(note(Scope.PLACE_AND_TIME, path));
  }

  public @Nullable FileStatus statusOfTarget(Path path) throws IOException {
    return FileStatus.following(note(Scope.TARGET, path));
  }

  /**
   * Returns the status of what the path leads to, for a caller that takes it to stand for that
   * file's names or attributes.
   */
  public @Nullable FileStatus wholeStatusOfTarget(Path path) throws IOException {
    return FileStatus.following(note(Scope.LISTING, path));
  }

  public boolean exists(Path path) {
    return note(Scope.TARGET, path).toFile().exists();
  }

  public boolean isFile(Path path) {
    return note(Scope.TARGET, path).toFile().isFile();
  }

  /** False for a link to a directory. */
  public boolean isDirectory(Path path) {
    return Files.isDirectory(note(Scope.PLACE, path), NOFOLLOW_LINKS);
  }

  /**
   * None if the directory does not exist. The note covers the kind of each child too, but not for
   * its content.
   */
  public List<Path> list(Path directory) throws IOException {
    return Directories.list(note(Scope.LISTING, directory));
  }

  /**
   * Returns the digest that the index has for a file with this status. Null if the file has to be
   * read.
   */
  public @Nullable Digest knownDigest(
      DigestIndex index, String name, Path file, FileStatus status) {
    note(Scope.PLACE, file);
    return index.lookUp(name, status);
  }

  /** Asks the build tool, whose modules may differ in the next build. */
  public boolean isBuildDirectory(Predicate<Path> ofBuild, Path directory) {
    boolean isOne = ofBuild.test(directory);
    if (isNoting && (isOne || directory.endsWith("target"))) {
      buildDirectories.put(directory.toString(), Boolean.toString(isOne));
    }
    return isOne;
  }

  /** Call it when no receipt is wanted any more. */
  public void giveUpNotes() {
    isNoting = false;
    notes.clear();
  }

  /** Whether the notes hold all that was asked, and would spare most of the asking. */
  public boolean hasAllNotes() {
    return isNoting
        && states.size() <= notes.size()
        && notes.stream().allMatch(note -> RawPaths.isText(note.path));
  }

  /** The answers of {@link #isBuildDirectory} that could turn out otherwise. */
  public SortedMap<String, String> buildDirectories() {
    return new TreeMap<>(buildDirectories);
  }

  /**
   * Writes the list that the launcher takes. It has the directories above each path too, since one
   * of them may be renamed.
   */
  public void writeNotes(OutputStream out) throws IOException {
    Set<String> entries = new LinkedHashSet<>();
    Set<Path> ancestors = new HashSet<>();
    for (Note note : notes) {
      entries.add(note.scope.letter + note.path.toString());
      for (Path above = note.path.getParent();
          above != null && ancestors.add(above);
          above = above.getParent()) {
        entries.add(Scope.PLACE.letter + above.toString());
      }
    }
    OutputStream buffered = new BufferedOutputStream(out);
    for (String entry : entries) {
      buffered.write((entry + "\0").getBytes(Locales.NATIVE));
    }
    buffered.flush();
  }

  private Path note(Scope scope, Path path) {
    if (isNoting) {
      notes.add(new Note(scope, path));
    }
    return path;
  }
}
