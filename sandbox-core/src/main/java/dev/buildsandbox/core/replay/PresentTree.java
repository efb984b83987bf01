package dev.buildsandbox.core.replay;

import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.files.RelativePaths;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Looks at the workspace without going through any link. It remembers the directories that it has
 * passed.
 */
public final class PresentTree {
  private final Path root;
  private final Map<String, Boolean> directories = new ConcurrentHashMap<>(Map.of("", true));

  PresentTree(Path root) {
    this.root = root;
  }

  /** Null if nothing is there, or if the way there is no row of directories. */
  public @Nullable FileStatus statusOf(String name) throws IOException {
    return isDirectory(RelativePaths.parentOf(name))
        ? FileStatus.ifReachable(root.resolve(name))
        : null;
  }

  public boolean isDirectory(String name) throws IOException {
    Boolean known = directories.get(name);
    if (known == null) {
      FileStatus status = statusOf(name);
      known = status != null && status.isDirectory();
      directories.put(name, known);
    }
    return known;
  }
}
