package dev.buildsandbox.core.ownership;

import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.base.Platform;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.files.RelativePaths;
import dev.buildsandbox.core.files.Snapshot;
import dev.buildsandbox.core.step.Output;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Decides who may change what among the outputs, and touches nothing. Content that commands made
 * may be replaced, and deleted by the step that made it. Any other is saved first, and told of.
 */
public final class OutputRule {
  private final WorkspaceState stateWith;
  private final OutputScope scope;
  private final Ownership own;
  private final Provenance provenance;
  private final FileEffects result;
  private final Ownership next;

  private final Set<String> settled = new HashSet<>();
  private final Set<String> neededDirectories = new HashSet<>();
  private final NavigableMap<String, Change> clearings = new TreeMap<>();
  private final NavigableMap<String, Change> directories = new TreeMap<>();
  private final List<Change> files = new ArrayList<>();
  private final NavigableMap<String, Change> prunings = new TreeMap<>();
  private @Nullable NavigableSet<String> sortedPaths;

  /** Whether the command took in a user's file and removed it. */
  private boolean consumed;

  /**
   * The directories in which the command rewrote a user's file, and may have left the old content
   * beside it.
   */
  private final Set<String> rewroteIn = new HashSet<>();

  private OutputRule(WorkspaceState stateWith, FileEffects result) {
    this.stateWith = stateWith;
    this.scope = stateWith.scope();
    this.own = stateWith.own();
    this.provenance = stateWith.provenance();
    this.result = result;
    this.next = new Ownership(scope.declarations().outputs());
  }

  public static Decision reconcile(WorkspaceState stateWith, FileEffects result) {
    return new OutputRule(stateWith, result).decide();
  }

  private Decision decide() {
    for (String path : result.removed()) {
      remove(path);
    }
    List<Entry> created = new ArrayList<>();
    for (Entry output : result.outputs()) {
      if (output.isDirectory()) {
        placeDirectory(output);
      } else if (stateWith.isGiven(output.path())) {
        writeBack(output);
      } else {
        place(output, Change.Kind.WRITE, Change.Note.REPLACED);
        created.add(output);
      }
    }
    for (Entry output : created) {
      ownIfReproducible(output);
    }
    clearExclusiveOutputs();
    for (String path : own.paths()) {
      settleFormer(path);
    }
    List<Change> changes = new ArrayList<>(clearings.descendingMap().values());
    changes.addAll(directories.values());
    changes.addAll(files);
    changes.addAll(prunings.descendingMap().values());
    return new Decision(result, stateWith.now(), changes, next);
  }

  private void remove(String path) {
    Entry current = stateWith.currentFile(path);
    if (!stateWith.isGiven(path)) {
      return;
    }
    if (current == null || !current.hasContentOf(stateWith.given().apply(path))) {
      tell(requireNonNull(stateWith.given().apply(path)), Change.Note.NOT_REMOVED);
    } else if (isUsersVersion(path) && !provenance.isMadeByAnother(path)) {
      keep(current);
    } else {
      consumed |= !wasOverwrittenUnread(current) && !provenance.isGenerated(current);
      clear(current, Change.Note.REMOVED);
    }
  }

  /** An output at the path of a file that the command had before it. */
  private void writeBack(Entry output) {
    String path = output.path();
    Entry given = requireNonNull(stateWith.given().apply(path));
    boolean isSame = output.hasContentOf(given);
    if (!given.hasContentOf(stateWith.current(path))) {
      if (isSame) {
        return;
      }
      throw new SandboxException(
          "the command rewrote "
              + path
              + ", but that file was edited during the run or lies behind a link. Nothing was written back. Build again, or exclude it.");
    }
    boolean blind = wasOverwrittenUnread(given);
    boolean generated = provenance.isGenerated(given);
    if (!isSame && !generated && isUsersVersion(path)) {
      keep(given);
      return;
    }
    place(output, Change.Kind.WRITE_BACK, blind ? Change.Note.REPLACED : Change.Note.REWRITTEN);
    OutputScope.Interest interest = scope.interestIn(path);

    if (interest == OutputScope.Interest.NAMED && own.makes(path)) {
      next.addAll(own.at(path));
      if (generated) {
        next.forget(path);
        next.add(Ownership.Relation.OWNS, output);
      }
    } else if (generated) {
      boolean takesOver =
          blind && (interest == OutputScope.Interest.NONE || !provenance.isMadeByAnother(path));
      next.add(takesOver ? Ownership.Relation.OWNS : Ownership.Relation.PATCHED, output);
    } else if (blind) {
      // A committed copy that turns stale is left to its owner.
      next.add(isSame ? Ownership.Relation.PRESUMED : Ownership.Relation.OWNS, output);
    } else if (!isSame) {
      rewroteIn.add(RelativePaths.parentOf(path));
    }
  }

  /**
   * What a command makes while it uses up a user's file may be all that is left of that file. The
   * next run could not make it again, so it is the user's.
   */
  private void ownIfReproducible(Entry output) {
    String path = output.path();
    if (own.makes(path) || scope.isExclusive(path)) {
      next.add(Ownership.Relation.OWNS, output);
    } else if (!consumed
        && !(rewroteIn.contains(RelativePaths.parentOf(path))
            && scope.interestIn(path) != OutputScope.Interest.NONE)) {
      Entry current = stateWith.current(path);
      boolean onlyPresumed =
          result.unread().contains(path)
              && output.hasContentOf(current)
              && !provenance.isGenerated(output);
      next.add(onlyPresumed ? Ownership.Relation.PRESUMED : Ownership.Relation.OWNS, output);
    }
  }

  private void place(Entry output, Change.Kind kind, Change.Note note) {
    String path = output.path();
    settled.add(path);
    needDirectory(RelativePaths.parentOf(path));
    Entry current = stateWith.current(path);
    if (fits(output)) {
      return;
    }
    if (current != null && current.isDirectory()) {
      clearTree(current);
    } else if (current != null
        && !output.hasContentOf(current)
        && stateWith.mayBeUsersWork(current)
        && !isConfirmedNow(current)) {
      clearings.put(
          path,
          new Change(
              current.isFile() ? Change.Kind.COPY_ASIDE : Change.Kind.DISPLACE,
              current,
              scope.isExclusive(path) ? Change.Note.STRAY : note));
    }
    files.add(new Change(kind, output));
  }

  private void placeDirectory(Entry output) {
    needDirectory(output.path());
    if (!fits(output)) {
      directories.put(output.path(), new Change(Change.Kind.WRITE, output));
    }
    if (next.has(Ownership.Relation.OWNS, output)) {
      next.forget(output.path());
      next.add(Ownership.Relation.OWNS, output);
    }
    settled.add(output.path());
  }

  private void needDirectory(String path) {
    if (path.isEmpty() || !neededDirectories.add(path)) {
      return;
    }
    needDirectory(RelativePaths.parentOf(path));
    Entry directory = Entry.directory(path);
    Entry current = stateWith.current(path);
    boolean exists = current != null && current.isDirectory();
    if (current != null && !exists) {
      clear(current, Change.Note.REPLACED);
    }
    if (!exists) {
      directories.put(path, new Change(Change.Kind.WRITE, directory));
    }
    if (!exists || own.has(Ownership.Relation.OWNS, directory)) {
      next.add(Ownership.Relation.OWNS, directory);
    }
  }

  /** Any permissions that follow the umask are right, unless the step chose them. */
  private boolean fits(Entry output) {
    Snapshot.Item current = stateWith.now().get(output.path());
    if (current == null || !output.sameAs(current.entry())) {
      return false;
    }
    return !Platform.HERE.isUnix()
        || (output.mode() == 0
            ? !own.choseModeOf(output.path())
            : output.mode() == current.status().permissions());
  }

  private void clearExclusiveOutputs() {
    for (Output output : scope.declarations().outputs()) {
      if (!output.exclusive()) {
        continue;
      }
      for (Snapshot.Item item : stateWith.now().values()) {
        String path = item.entry().path();
        if (output.contains(path) && !settled.contains(path) && !neededDirectories.contains(path)) {
          clear(item.entry(), Change.Note.STRAY);
        }
      }
    }
  }

  /** Something in the record that the result has not dealt with. */
  private void settleFormer(String path) {
    Entry current = stateWith.current(path);
    if (current == null || settled.contains(path)) {
      return;
    }
    if (current.isDirectory()) {
      if (neededDirectories.contains(path) && own.choseModeOf(path)) {
        directories.put(path, new Change(Change.Kind.WRITE, current));
      } else if (!neededDirectories.contains(path) && own.has(Ownership.Relation.OWNS, current)) {
        prunings.put(path, new Change(Change.Kind.PRUNE, current));
        next.add(Ownership.Relation.OWNS, current);
      }
    } else if (own.makes(path)) {
      retire(current);
    } else if (own.has(Ownership.Relation.PRESUMED, current)) {
      tell(current, Change.Note.LEFT);
    } else {
      for (Ownership.Claim claim : own.at(path)) {
        if (claim.entry().hasContentOf(current)) {
          next.add(claim.relation(), claim.entry());
        }
      }
    }
  }

  /** A file that the step made, and no longer makes. */
  private void retire(Entry current) {
    String path = current.path();
    OutputScope.Interest interest = scope.interestIn(path);
    if (interest == OutputScope.Interest.NAMED) {
      next.addAll(own.at(path));
      return;
    }
    boolean mayGo =
        !stateWith.isGiven(path)
            && !own.has(Ownership.Relation.RECOGNISED, current)
            && provenance.isGenerated(current)
            && !provenance.isNeededByAnother(current);
    if (mayGo && interest == OutputScope.Interest.SELECTED && !scope.isInBuildDirectory(path)) {
      clearings.put(path, new Change(Change.Kind.DISPLACE, current, Change.Note.RETIRED));
    } else if (mayGo) {
      clearings.put(path, new Change(Change.Kind.DELETE, current));
    } else if (!provenance.isMadeByAnother(path)) {
      tell(current, Change.Note.LEFT);
      if (provenance.isGenerated(current)) {
        next.add(Ownership.Relation.LEFT, current);
      }
    }
  }

  private void clearTree(Entry directory) {
    if (sortedPaths == null) {
      sortedPaths = new TreeSet<>(stateWith.now().keySet());
    }
    clear(directory, Change.Note.REPLACED);
    for (String path : sortedPaths.subSet(directory.path() + "/", directory.path() + "0")) {
      clear(requireNonNull(stateWith.current(path)), Change.Note.REPLACED);
    }
  }

  private void clear(Entry current, Change.Note note) {
    settled.add(current.path());
    clearings.putIfAbsent(
        current.path(),
        !current.isDirectory() && stateWith.mayBeUsersWork(current)
            ? new Change(Change.Kind.DISPLACE, current, note)
            : new Change(Change.Kind.DELETE, current));
  }

  private void keep(Entry current) {
    tell(current, Change.Note.KEPT);
    next.addAll(own.at(current.path()));
  }

  private void tell(Entry current, Change.Note note) {
    settled.add(current.path());
    files.add(new Change(Change.Kind.TELL, current, note));
  }

  /** Naming one file of an output directory as an input keeps it, unless the command reworks it. */
  private boolean isUsersVersion(String path) {
    return scope.interestIn(path) == OutputScope.Interest.NAMED
        && !scope.isOutputItself(path)
        && (own.makes(path) || wasOverwrittenUnread(requireNonNull(stateWith.given().apply(path))));
  }

  /** Whether what the command did to the file does not depend on its content. */
  private boolean wasOverwrittenUnread(Entry given) {
    return result.unread().contains(given.path());
  }

  /** The step wrote these bytes unread before, and now shows that it does generate the file. */
  private boolean isConfirmedNow(Entry current) {
    return own.has(Ownership.Relation.PRESUMED, current)
        && (!stateWith.isGiven(current.path()) || wasOverwrittenUnread(current));
  }
}
