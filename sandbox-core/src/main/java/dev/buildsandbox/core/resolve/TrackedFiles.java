package dev.buildsandbox.core.resolve;

import dev.buildsandbox.core.base.Progress;
import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.files.DigestIndex;
import dev.buildsandbox.core.files.Selection;
import dev.buildsandbox.core.files.Snapshot;
import java.io.IOException;
import java.util.SortedSet;

/** A snapshot that can be taken again, to see what was written to in between. */
public record TrackedFiles(Selection selection, DigestIndex index, Snapshot snapshot) {
  static TrackedFiles take(Selection selection, DigestIndex index, Reporter reporter)
      throws IOException {
    return new TrackedFiles(
        selection,
        index,
        selection.includes().isEmpty()
            ? Snapshot.EMPTY
            : Snapshot.take(selection, index, new Progress(reporter, "hashing")));
  }

  public SortedSet<String> touched(Reporter reporter) throws IOException {
    return snapshot.touchedBy(take(selection, index, reporter).snapshot);
  }
}
