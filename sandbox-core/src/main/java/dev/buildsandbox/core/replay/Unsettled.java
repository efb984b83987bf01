package dev.buildsandbox.core.replay;

import static dev.buildsandbox.core.trace.PathAccess.Kind.DIRECTORY;
import static dev.buildsandbox.core.trace.PathAccess.Kind.FILE;
import static dev.buildsandbox.core.trace.PathAccess.Kind.LINK;
import static dev.buildsandbox.core.trace.PathAccess.Kind.MISSING;

import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.files.RelativePaths;
import dev.buildsandbox.core.key.FileState;
import dev.buildsandbox.core.trace.PathAccess;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Looks for evidence that a step which finds its own results has more to do. Without any, it is
 * taken to have none.
 */
final class Unsettled {

  private final WorkspaceAccesses accesses;
  private final Changes changes;
  private final FoundFiles found;
  private final Leftovers leftovers;
  private final Set<String> sought;

  /**
   * @param sought the directories that it looked for, did not find, and then made
   */
  Unsettled(
      WorkspaceAccesses accesses,
      Changes changes,
      FoundFiles found,
      Leftovers leftovers,
      Set<String> sought) {
    this.accesses = accesses;
    this.changes = changes;
    this.found = found;
    this.leftovers = leftovers;
    this.sought = sought;
  }

  Optional<String> reason() throws IOException {
    for (Map.Entry<String, PathAccess> path : accesses.all().entrySet()) {
      String name = path.getKey();
      PathAccess access = path.getValue();
      if (name.isEmpty()
          || leftovers.include(name)
          || changes.leftAlone(name, access)
          || RelativePaths.isBelowAny(name, found.emptied)) {
        continue;
      }
      Entry now = changes.outputs.get(name);
      String reason =
          access.kind() == MISSING ? ofNew(name, access, now) : ofFound(name, access, now);
      if (reason != null) {
        return Optional.of(reason);
      }
    }
    return changes.broughtIn.stream()
        .filter(this::isInReplacedListing)
        .findFirst()
        .map(Unsettled::added);
  }

  private static String added(String name) {
    return "it added " + name + " to a directory that it had listed";
  }

  private @Nullable String ofNew(String name, PathAccess access, @Nullable Entry now) {
    if (now == null) {
      return null;
    }
    String below = changes.outputs.ceilingKey(name + "/");
    boolean hasContent =
        now.isDirectory()
            ? below != null && below.startsWith(name + "/")
            : !now.isFile() || now.size() > 0;
    // Where it began the file afresh, it may do so only when its directory is missing.
    if (hasContent
        && access.wasAppendedTo()
        && (access.wasUsed() || RelativePaths.isBelowAny(name, sought))) {
      return "it appended to " + name;
    }
    if (hasContent && access.triedToRead()) {
      return "it made " + name + ", which it had tried to read";
    }
    return isInListing(name, access) ? added(name) : null;
  }

  private @Nullable String ofFound(String name, PathAccess access, @Nullable Entry now) {
    FileState before = found.stateOf(name);
    if (now == null) {
      // What was in a directory is evidence of its own, and tools tidy up empty ones as they go.
      boolean wasNoticed =
          access.kind() == DIRECTORY
              ? isInListing(name, access) && !access.wasRemovedUnreadByLister()
              : before != null || isInListing(name, access);
      return wasNoticed ? "it removed " + name + ", which it had looked at" : null;
    }
    boolean isOtherKind =
        now.isDirectory() != (access.kind() == DIRECTORY)
            || now.isFile() != (access.kind() == FILE);
    if (isOtherKind && (before != null || isInListing(name, access))) {
      return "it replaced " + name + ", which it had looked at";
    }
    if (before == null || before.sameAs(FileState.of(now))) {
      return null;
    }
    if (access.wasAppendedTo()) {
      return "it appended to " + name;
    }
    return access.triedToRead() || access.wasEditedInPlace() || access.kind() == LINK
        ? "it changed " + name + ", which it had read"
        : null;
  }

  /** The trace cannot tell when such a name arrived, so any listing counts as earlier. */
  private boolean isInReplacedListing(String name) {
    PathAccess directory = accesses.all().get(RelativePaths.parentOf(name));
    return directory != null
        && directory.wasListedAsFound()
        && !RelativePaths.isBelowAny(name, found.emptied)
        && accesses
            .workspaceFiles()
            .isListed(accesses.workspaceFiles().layout().workspace().resolve(name));
  }

  private boolean isInListing(String name, PathAccess access) {
    return access.changedAfterListing()
        && accesses.wasListed(RelativePaths.parentOf(name))
        && accesses.workspaceFiles().isListed(access.path());
  }
}
