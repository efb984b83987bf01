package dev.buildsandbox.core.ownership;

import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.files.Snapshot;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * All that a rule knows.
 *
 * @param now what is in the workspace, at least at every path that is in question and above it
 * @param given the files that the command had before it when it started; null for any other path
 */
public record WorkspaceState(
    OutputScope scope,
    Provenance provenance,
    Map<String, Snapshot.Item> now,
    Function<String, @Nullable Entry> given) {
  Ownership own() {
    return provenance.own();
  }

  @Nullable Entry current(String path) {
    Snapshot.Item item = now.get(path);
    return item == null ? null : item.entry();
  }

  /** Null for a directory too. */
  @Nullable Entry currentFile(String path) {
    Entry entry = current(path);
    return entry == null || entry.isDirectory() ? null : entry;
  }

  boolean isGiven(String path) {
    Entry entry = given.apply(path);
    return entry != null && !entry.isDirectory();
  }

  /** Whether the content may be somebody's work. Nobody keeps that where mvn clean deletes it. */
  public boolean mayBeUsersWork(Entry content) {
    return !scope.isInBuildDirectory(content.path()) && !provenance.isGenerated(content);
  }
}
