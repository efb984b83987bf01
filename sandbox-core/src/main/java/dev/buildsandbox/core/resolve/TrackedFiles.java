package dev.buildsandbox.core.resolve;

import dev.buildsandbox.core.base.Progress;
import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.files.DigestIndex;
import dev.buildsandbox.core.files.Disk;
import dev.buildsandbox.core.files.Selection;
import dev.buildsandbox.core.files.Snapshot;
import java.io.IOException;
import java.util.SortedSet;

/** A snapshot that can be taken again, to see what was written to in between. */
public record TrackedFiles(Selection selection, DigestIndex index, Snapshot snapshot) {
  static TrackedFiles take(Selection selection, Disk disk, DigestIndex index, Reporter reporter)
      throws IOException {
    return new TrackedFiles(
        selection,
        index,
        selection.includes().isEmpty()
            ? Snapshot.EMPTY
            : Snapshot.take(selection, disk, index, new Progress(reporter, "hashing")));
  }

  public SortedSet<String> touched(Reporter reporter) throws IOException {
    return snapshot.touchedBy(take(selection, Disk.withoutNotes(), index, reporter).snapshot);
  }
}
