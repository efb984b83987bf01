package dev.buildsandbox.core.replay;

import dev.buildsandbox.core.base.RawPaths;
import dev.buildsandbox.core.files.RelativePaths;
import dev.buildsandbox.core.key.NotCached;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.trace.FileTrace;
import dev.buildsandbox.core.trace.PathAccess;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The part of a trace that concerns the workspace, by name. */
public final class WorkspaceAccesses implements FileTrace.Visitor {
  public static final int MAX_EACH = 100_000;

  private final ObservedFiles workspaceFiles;
  private final Layout layout;
  private final NavigableMap<String, PathAccess> accesses = new TreeMap<>();
  private final Map<String, List<String>> writtenIn = new HashMap<>();
  private int written;
  private @Nullable NotCached obstacle;

  public WorkspaceAccesses(ObservedFiles workspaceFiles) {
    this.workspaceFiles = workspaceFiles;
    this.layout = workspaceFiles.layout();
  }

  @Override
  public void visit(PathAccess access) {
    if (obstacle != null
        || !layout.isMirrored(access.path())
        || workspaceFiles.ignores(access.path())) {
      return;
    }
    String name = layout.nameOf(access.path());
    if (!RawPaths.isText(access.path())) {
      obstacle = access.wasChanged() ? NotCached.FileUse.NAME_IS_NO_TEXT.of(name) : null;
      return;
    }
    accesses.put(name, access);
    if (access.mayHaveChanged() && !name.isEmpty()) {
      written++;
      writtenIn
          .computeIfAbsent(RelativePaths.parentOf(name), parent -> new ArrayList<>())
          .add(name);
    }
    if (written > MAX_EACH || accesses.size() - written > MAX_EACH) {
      obstacle =
          written > MAX_EACH
              ? NotCached.Mishap.WROTE_TOO_MANY_PATHS
              : NotCached.Mishap.USED_TOO_MANY_PATHS;
      accesses.clear();
      writtenIn.clear();
    }
  }

  /** Why no result can be made of them. */
  public Optional<NotCached> obstacle() {
    return Optional.ofNullable(obstacle);
  }

  public ObservedFiles workspaceFiles() {
    return workspaceFiles;
  }

  /** All accesses by name. Each comes after the directories above it. */
  public NavigableMap<String, PathAccess> all() {
    return accesses;
  }

  /** The names in the directory that the command may have changed. */
  List<String> writtenIn(String directory) {
    return writtenIn.getOrDefault(directory, List.of());
  }

  boolean wasListed(String directory) {
    PathAccess access = accesses.get(directory);
    return access != null && access.wasListedAsFound();
  }
}
