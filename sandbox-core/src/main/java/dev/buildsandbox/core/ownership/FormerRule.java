package dev.buildsandbox.core.ownership;

import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.files.Snapshot;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeSet;

/** {@link OutputRule} for an execution that the POM no longer has. It too touches nothing. */
public final class FormerRule {
  private FormerRule() {}

  /**
   * Deletes what the execution made and nobody needs or has changed. What it patched stays on
   * record until the step that made the file has replaced it.
   *
   * @param buildStart in nanoseconds; a newer file was written by another plugin, in this build
   */
  public static Decision clear(WorkspaceState stateWith, long buildStart) {
    Ownership own = stateWith.own();
    Provenance provenance = stateWith.provenance();
    Ownership next = new Ownership(own.outputs());
    List<Change> changes = new ArrayList<>();
    for (String path : new TreeSet<>(own.paths()).descendingSet()) {
      Snapshot.Item item = stateWith.now().get(path);
      if (item == null) {
        continue;
      }
      Entry current = item.entry();
      if (current.isDirectory()) {
        if (own.has(Ownership.Relation.OWNS, current)) {
          changes.add(new Change(Change.Kind.PRUNE, current));
        }
      } else if (own.has(Ownership.Relation.PATCHED, current)) {
        next.add(Ownership.Relation.PATCHED, current);
      } else if (own.makes(path)
          && provenance.isGenerated(current)
          && !provenance.isNeededByAnother(current)
          && item.status().modified() <= buildStart
          && !stateWith.scope().names(path)) {
        changes.add(new Change(Change.Kind.DELETE, current, Change.Note.ORPHANED));
      } else if ((own.makes(path) || own.has(Ownership.Relation.PRESUMED, current))
          && !provenance.isMadeByAnother(path)) {
        changes.add(new Change(Change.Kind.TELL, current, Change.Note.LEFT));
      }
    }
    return new Decision(FileEffects.NOTHING, stateWith.now(), changes, next);
  }
}
