package dev.buildsandbox.core.staging;

import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.files.RelativePaths;
import dev.buildsandbox.core.files.Snapshot;
import dev.buildsandbox.core.trace.FileTrace;
import dev.buildsandbox.core.trace.PathAccess;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What a command finds among its outputs when it starts. */
public final class Baseline {
  /** Tells what the command did not write, among the outputs or not. */
  interface Untouched {
    boolean test(String name, FileStatus status) throws IOException;
  }

  private final Map<String, Snapshot.Item> files = new HashMap<>();
  private final @Nullable Untouched untouched;

  /** What the command read, added to or moved. Unless the kernel has told, that is everything. */
  private @Nullable Set<String> taken;

  /** Without a test of its own, only the given files can be untouched. */
  Baseline(Path root, List<Entry> present, @Nullable Untouched untouched) throws IOException {
    this.untouched = untouched;
    List<FileStatus> statuses = new ArrayList<>();
    for (Entry entry : present) {
      FileStatus status = FileStatus.of(root.resolve(entry.path()));
      if (status != null) {
        files.put(entry.path(), new Snapshot.Item(entry, status));
        statuses.add(status);
      }
    }
    FileStatus.awaitSettled(statuses);
  }

  Map<String, Snapshot.Item> files() {
    return files;
  }

  @Nullable Entry find(String name) {
    Snapshot.Item item = files.get(name);
    return item == null ? null : item.entry();
  }

  boolean isUntouched(String name, FileStatus status) throws IOException {
    if (untouched != null) {
      return untouched.test(name, status);
    }
    Snapshot.Item before = files.get(name);
    return before != null && status.sameAs(before.status());
  }

  public void takeReadsFrom(FileTrace trace, Path seenRoot) throws IOException {
    if (!trace.isComplete() || files.isEmpty()) {
      return;
    }
    Set<String> names = new HashSet<>();
    trace.forEach(
        access -> {
          if (access.kind() != PathAccess.Kind.MISSING
              && access.path().startsWith(seenRoot)
              && (access.kind() == PathAccess.Kind.DIRECTORY
                  ? access.wasMoved()
                  : access.triedToRead() || access.wasEditedInPlace())) {
            names.add(seenRoot.relativize(access.path()).toString());
          }
        });
    taken = names;
  }

  /** Whether the command is known to have neither read the file nor moved it. */
  boolean wasIgnored(String name) {
    Entry found = find(name);
    return taken != null
        && found != null
        && found.isFile()
        && !taken.contains(name)
        && !RelativePaths.isBelowAny(name, taken);
  }
}
