package dev.buildsandbox.core.ownership;

import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.files.Snapshot;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Tells from the records whether bytes came from commands alone, and whose they are. */
public record Provenance(Ownership own, OtherRecords peers) {
  /** Whether nothing that a person wrote is lost with this content. */
  boolean isGenerated(Entry content) {
    return own.produced(content)
        || anyProduced(peers.siblings(), content)
        || anyProduced(peers.history(), content);
  }

  boolean isMadeByAnother(String path) {
    for (Ownership sibling : peers.siblings()) {
      if (sibling.makes(path)) {
        return true;
      }
    }
    return false;
  }

  /** Whether another step's tree would lack this file, as written there or patched since. */
  boolean isNeededByAnother(Entry content) {
    boolean patched = own.has(Ownership.Relation.PATCHED, content);
    for (Ownership sibling : peers.siblings()) {
      if (sibling.has(Ownership.Relation.OWNS, content)) {
        return true;
      }
      patched |= sibling.has(Ownership.Relation.PATCHED, content);
    }
    return patched && isMadeByAnother(content.path());
  }

  /**
   * Selects the files that are as the step, or a later one that patched them, left them in another
   * checkout.
   */
  List<Entry> recognised(Ownership elsewhere, Map<String, Snapshot.Item> now) {
    List<Entry> recognised = new ArrayList<>();
    for (Snapshot.Item item : now.values()) {
      Entry entry = item.entry();
      if (!entry.isDirectory()
          && elsewhere.makes(entry.path())
          && own.at(entry.path()).isEmpty()
          && (elsewhere.produced(entry) || isGenerated(entry))
          && !isMadeByAnother(entry.path())) {
        recognised.add(entry);
      }
    }
    return recognised;
  }

  private static boolean anyProduced(List<Ownership> records, Entry content) {
    for (Ownership ownership : records) {
      if (ownership.produced(content)) {
        return true;
      }
    }
    return false;
  }
}
