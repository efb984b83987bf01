package dev.buildsandbox.core.trace;

import dev.buildsandbox.core.files.FileStatus;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a step did at one path, which is free of links and as the step saw it. The launcher's trace
 * is one source of these, and {@link AccessBuilder} serves any other.
 */
public final class PathAccess {
  /** What is at a path. */
  public enum Kind {
    MISSING,
    FILE,
    DIRECTORY,
    LINK,
    SPECIAL;

    public static Kind of(@Nullable FileStatus status) {
      return status == null
          ? MISSING
          : status.isFile()
              ? FILE
              : status.isDirectory() ? DIRECTORY : status.isLink() ? LINK : SPECIAL;
    }
  }

  /** What the step removed at the path, whatever it was. */
  public enum Removal {
    NONE,
    /** Any file or link, as by rm -f. */
    FILE,
    /** Anything, with all that is in it, as by rm -rf. */
    TREE
  }

  /** What the step learned of the path's extended attributes. */
  public enum Attributes {
    NOT_ASKED,
    NONE,
    SOME
  }

  /**
   * What was at the path when the step first came to it.
   *
   * @param changed its change time then, or at the end of the run if it was listed
   * @param permissions known only in a workspace in which the step runs in place
   * @param copy null unless its content was saved before the step changed it
   */
  public record FirstState(
      Kind kind, long inode, long changed, long modified, int permissions, @Nullable Copy copy) {}

  /** A part of the file of copies that goes with a trace. */
  public record Copy(long offset, long size) {}

  private final Path path;
  private final FirstState first;
  private final long bits;
  private final int createdPermissions;

  PathAccess(Path path, FirstState first, long bits, int createdPermissions) {
    this.path = path;
    this.first = first;
    this.bits = bits;
    this.createdPermissions = createdPermissions;
  }

  public Path path() {
    return path;
  }

  public FirstState first() {
    return first;
  }

  /** What was there at first. */
  public Kind kind() {
    return first.kind;
  }

  /** Whether it mattered what was there at first, or that nothing was. */
  public boolean wasUsed() {
    return has(TraceBit.USED);
  }

  /** Whether the step opened it in order to read what was there at first. */
  public boolean triedToRead() {
    return has(TraceBit.READ);
  }

  /** Whether it was started as a program. */
  public boolean wasRun() {
    return has(TraceBit.RUN);
  }

  /** Whether the names in the directory were read. */
  public boolean wasListed() {
    return has(TraceBit.LISTED);
  }

  /** Whether the step tried to create, change or remove it. */
  public boolean triedToWrite() {
    return has(TraceBit.WRITTEN);
  }

  /** Whether a rename may have changed all that is below it. */
  public boolean wasMoved() {
    return has(TraceBit.MOVED);
  }

  /** Whether the step left it other than it was. */
  public boolean wasChanged() {
    return has(TraceBit.CHANGED);
  }

  /** Whether somebody else changed it during the run. */
  public boolean wasChangedByOthers() {
    return has(TraceBit.UNSTABLE);
  }

  /** Whether its directory was missing at first. */
  public boolean lackedItsDirectory() {
    return has(TraceBit.BELOW);
  }

  /** Whether something was there at any time of the run. */
  public boolean existedAtSomeTime() {
    return has(TraceBit.EXISTED);
  }

  /** Whether it lies in the sandbox's own directories, where nobody else writes. */
  public boolean isInScratchSpace() {
    return has(TraceBit.SCRATCH);
  }

  /** Whether it was written in a way that keeps what it held, as by an append. */
  public boolean wasEditedInPlace() {
    return has(TraceBit.AMENDED);
  }

  /** Whether the step asked about it before any attempt to write it. */
  public boolean wasProbed() {
    return has(TraceBit.TESTED);
  }

  /** Whether it is a directory whose time the step could see. */
  public boolean showedDirectoryTime() {
    return has(TraceBit.STATED_DIRECTORY);
  }

  /** Whether a name in the directory was looked up. */
  public boolean wasEntered() {
    return has(TraceBit.ENTERED);
  }

  /** Whether it was read or run, even if the step had made it. */
  public boolean wasReadOrRun() {
    return has(TraceBit.CONSULTED);
  }

  /** Whether the way to it left the workspace by "..". */
  public boolean wasReachedByDotDot() {
    return has(TraceBit.CLIMBED);
  }

  /**
   * False if it was only read by the dynamic loader or by a JVM that reports on it, or only listed
   * by a resolver of modules.
   */
  public boolean wasUsedInFull() {
    return has(TraceBit.TAKEN_WHOLE);
  }

  public Attributes attributes() {
    return has(TraceBit.HAD_ATTRIBUTES)
        ? Attributes.SOME
        : has(TraceBit.ATTRIBUTES) ? Attributes.NONE : Attributes.NOT_ASKED;
  }

  /** Whether it looked for the name, found nothing, and did not try to put anything there. */
  public boolean wasMissed() {
    return kind() == Kind.MISSING && wasUsed() && !triedToWrite() && !wasMoved();
  }

  /**
   * Whether it asked for the name and found nothing. It might have looked into what it had found.
   */
  public boolean wasSoughtAndMissing() {
    return kind() == Kind.MISSING && wasUsed() && (wasProbed() || triedToRead());
  }

  /** Whether it took in the content of a file that was there before it. */
  public boolean wasRead() {
    return kind() != Kind.MISSING && triedToRead();
  }

  /** Whether what is there now is what the step found. */
  public boolean matches(@Nullable FileStatus now) {
    if (wasChangedByOthers() || now == null || kind() == Kind.MISSING) {
      return !wasChangedByOthers() && now == null && kind() == Kind.MISSING;
    }
    return switch (kind()) {
      case DIRECTORY -> now.isDirectory() && now.inode() == first.inode;
      case SPECIAL -> !now.isFile() && !now.isDirectory();
      default -> now.inode() == first.inode && now.changed() == first.changed;
    };
  }

  /** Returns this access as if the names in the directory had not been read. */
  public PathAccess unlisted() {
    return new PathAccess(
        path,
        first,
        bits & ~TraceBit.maskOf(TraceBit.LISTED, TraceBit.UNSTABLE),
        createdPermissions);
  }

  // The rest is known only in a workspace in which the step runs in place.

  public Removal removal() {
    return has(TraceBit.WIPED)
        ? Removal.TREE
        : has(TraceBit.UNLINKED) ? Removal.FILE : Removal.NONE;
  }

  public boolean mayHaveChanged() {
    return triedToWrite() || wasMoved() || removal() != Removal.NONE;
  }

  /** The permissions that it got, or would have got, when the step made it without looking. */
  public int createdPermissions() {
    return createdPermissions;
  }

  /** Whether it, or a directory above it, has a {@link #removal}. */
  public boolean wasCleared() {
    return has(TraceBit.CLEARED);
  }

  /**
   * Whether the step made it without looking at what was there, as mkdir -p and a shell's ">" do.
   */
  public boolean wasCreatedWithoutLooking() {
    return has(TraceBit.PROVIDED);
  }

  /** Whether it was seen at some time to be other than at first. */
  public boolean lostFirstState() {
    return has(TraceBit.DEPARTED);
  }

  /** Whether the directory was listed before it was cleared. */
  public boolean wasListedAsFound() {
    return has(TraceBit.NAMES_FOUND);
  }

  /** Whether it was created or first changed after its directory had been listed. */
  public boolean changedAfterListing() {
    return has(TraceBit.AFTER_LISTING);
  }

  /** Whether it was opened in order to append to it. */
  public boolean wasAppendedTo() {
    return has(TraceBit.APPENDED);
  }

  /** Whether every call that named it opened it to append, and would have created it. */
  public boolean wasOnlyAppendedTo() {
    return wasAppendedTo() && !has(TraceBit.NO_LOG) && !wasCleared() && !wasInRenamedDirectory();
  }

  /** Whether its permissions, owner or times were set. */
  public boolean hadMetadataSet() {
    return has(TraceBit.ALTERED);
  }

  /** Whether the step asked for its status, which holds its time. */
  public boolean showedTime() {
    return has(TraceBit.STATED);
  }

  /** Whether a program asked for its status, and did not go on to read or write it. */
  public boolean showedOnlyTime() {
    return has(TraceBit.TIMED);
  }

  /** Whether one program listed its directory and removed it unread, and no other looked at it. */
  public boolean wasRemovedUnreadByLister() {
    return has(TraceBit.SWEPT);
  }

  /** Whether it is a directory that was renamed, or lay in one. */
  public boolean wasInRenamedDirectory() {
    return has(TraceBit.UPROOTED);
  }

  /** Whether what the step made without looking is a directory. */
  public boolean wasCreatedAsDirectory() {
    return has(TraceBit.AS_DIRECTORY);
  }

  /** Whether a program that had listed the directory above went on into this one. */
  public boolean wasEnteredByScan() {
    return has(TraceBit.WALKED);
  }

  /** Whether a program that is known to compare times asked for its status. */
  public boolean hadTimeCompared() {
    return has(TraceBit.COMPARED);
  }

  /** Names all that happened at the path, for a comparison of two traces. */
  public String describe() {
    return Stream.of(TraceBit.values()).filter(this::has).toList().toString();
  }

  private boolean has(TraceBit bit) {
    return (bits & bit.mask) != 0;
  }
}
