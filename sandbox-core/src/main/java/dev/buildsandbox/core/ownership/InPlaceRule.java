package dev.buildsandbox.core.ownership;

import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.files.RelativePaths;
import dev.buildsandbox.core.files.Snapshot;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * {@link OutputRule} for a command that writes to the workspace itself, where files have to be
 * saved before it is known what it will do. It too touches nothing.
 */
public final class InPlaceRule {
  private InPlaceRule() {}

  /** Takes away the step's old outputs, which a sandbox would lack, and copies the rest. */
  public static List<Change> beforeRun(WorkspaceState stateWith) {
    List<Change> changes = new ArrayList<>();
    for (String path : new TreeSet<>(stateWith.now().keySet()).descendingSet()) {
      Entry current = requireNonNull(stateWith.current(path));
      Change.Kind kind =
          current.isDirectory() ? forDirectory(stateWith, current) : forFile(stateWith, current);
      if (kind != null) {
        changes.add(new Change(kind, current));
      }
    }
    return changes;
  }

  private static Change.@Nullable Kind forDirectory(WorkspaceState stateWith, Entry directory) {
    boolean isOurs =
        stateWith.scope().isExclusive(directory.path())
            || stateWith.own().has(Ownership.Relation.OWNS, directory);
    return isOurs && stateWith.given().apply(directory.path()) == null ? Change.Kind.PRUNE : null;
  }

  private static Change.@Nullable Kind forFile(WorkspaceState stateWith, Entry current) {
    String path = current.path();
    OutputScope scope = stateWith.scope();
    Provenance provenance = stateWith.provenance();
    boolean isInput = stateWith.isGiven(path);
    if (!isInput && stateWith.own().makes(path) && !scope.isExclusive(path)) {
      boolean generated = provenance.isGenerated(current);
      if (generated
          && !stateWith.own().has(Ownership.Relation.RECOGNISED, current)
          && !provenance.isNeededByAnother(current)
          && scope.interestIn(path) != OutputScope.Interest.SELECTED) {
        return Change.Kind.DELETE;
      }

      return scope.declarations().isOutput(path) ? Change.Kind.DISPLACE : null;
    }
    if (!isInput
        && (scope.isExclusive(path)
            || (scope.isOutputItself(path) && !scope.isBuildDirectory(path)))) {
      return stateWith.mayBeUsersWork(current) ? Change.Kind.DISPLACE : Change.Kind.DELETE;
    }
    boolean hasContent = current.isFile() || !current.link().isEmpty();
    return hasContent
            && scope.declarations().isOutput(path)
            && (stateWith.mayBeUsersWork(current)
                || scope.interestIn(path) == OutputScope.Interest.NAMED)
        ? Change.Kind.COPY_ASIDE
        : null;
  }

  /**
   * Says what becomes of each file that was saved, now that the command has run.
   *
   * @param decided what would have been done, had the command run in a sandbox
   */
  public static List<Change> afterRun(
      WorkspaceState after, List<Entry> saved, List<Change> decided) {
    Map<String, Change> verdicts = new HashMap<>();
    List<Change> changes = new ArrayList<>();
    for (Change change : decided) {
      if (change.writes()) {
        verdicts.putIfAbsent(change.path(), change);
      } else {
        verdicts.put(change.path(), change);
      }
    }
    for (Entry original : saved) {
      Change verdict = verdicts.remove(original.path());
      Change.Note note = verdict == null ? Change.Note.NONE : verdict.note();
      Entry current = after.current(original.path());
      boolean stays = verdict == null || verdict.kind() == Change.Kind.TELL;
      if (original.hasContentOf(current)) {
        changes.add(new Change(Change.Kind.DROP_COPY, original, stays ? note : Change.Note.NONE));
      } else if (stays
          && (current == null || note == Change.Note.KEPT)
          && isFree(after, original.path())) {
        changes.add(new Change(Change.Kind.PUT_BACK, original, note));
      } else if (!stays && note != Change.Note.NONE) {
        changes.add(new Change(Change.Kind.TELL, original, note));
      } else if (stays && after.mayBeUsersWork(original)) {
        changes.add(new Change(Change.Kind.TELL, original, Change.Note.REPLACED));
      } else {
        changes.add(new Change(Change.Kind.DROP_COPY, original));
      }
    }
    for (Change verdict : verdicts.values()) {
      if (verdict.kind() == Change.Kind.TELL || verdict.kind() == Change.Kind.PRUNE) {
        changes.add(verdict);
      }
    }
    return changes;
  }

  /** Takes away what a killed run created, which may be half written. */
  public static List<Change> afterKill(
      WorkspaceState after, Predicate<Snapshot.Item> isOfKilledRun) {
    List<Change> changes = new ArrayList<>();

    for (Snapshot.Item item : after.now().values()) {
      Entry entry = item.entry();
      if (!entry.isDirectory() && isOfKilledRun.test(item)) {

        changes.add(
            after.mayBeUsersWork(entry)
                ? new Change(Change.Kind.DISPLACE, entry, Change.Note.UNFINISHED)
                : new Change(Change.Kind.DELETE, entry));
      }
    }
    return changes;
  }

  /**
   * Says what becomes of the files that were saved before a run that was killed. One that is
   * missing may have been deleted by its owner since, so it returns only if the run is known to
   * have moved it.
   *
   * @param before the paths that the command found
   * @param cleared what {@link #afterKill} took away
   */
  public static List<Change> savedBeforeKill(
      WorkspaceState after, List<Entry> saved, Set<String> before, List<Change> cleared) {
    Set<Digest> moved = new HashSet<>();
    for (Change change : cleared) {
      moved.add(change.entry().digest());
    }
    List<Change> changes = new ArrayList<>();
    for (Entry original : saved) {
      String path = original.path();
      Entry current = after.current(path);
      if (current == null
          && isFree(after, path)
          && (!before.contains(path) || moved.contains(original.digest()))) {
        changes.add(new Change(Change.Kind.PUT_BACK, original));
      } else if (original.hasContentOf(current) || !after.mayBeUsersWork(original)) {
        changes.add(new Change(Change.Kind.DROP_COPY, original));
      } else {
        changes.add(new Change(Change.Kind.TELL, original, Change.Note.INTERRUPTED));
      }
    }
    return changes;
  }

  /** Takes back outputs that must not stay, such as those that hold a secret. */
  public static List<Change> withdraw(WorkspaceState stateWith, Collection<String> paths) {
    List<Change> changes = new ArrayList<>();
    for (String path : paths) {
      Entry current = stateWith.currentFile(path);
      if (current != null && stateWith.own().produced(current)) {
        changes.add(new Change(Change.Kind.DELETE, current));
      }
    }
    return changes;
  }

  /** Whether a file can be put at the path without removing anything but a file that is there. */
  private static boolean isFree(WorkspaceState after, String path) {
    for (String above = RelativePaths.parentOf(path);
        !above.isEmpty();
        above = RelativePaths.parentOf(above)) {
      if (after.currentFile(above) != null) {
        return false;
      }
    }
    Entry current = after.current(path);
    return current == null || !current.isDirectory();
  }
}
