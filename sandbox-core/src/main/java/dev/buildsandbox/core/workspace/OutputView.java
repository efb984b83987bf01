package dev.buildsandbox.core.workspace;

import dev.buildsandbox.core.action.Action;
import dev.buildsandbox.core.action.Layout;
import dev.buildsandbox.core.message.SandboxException;
import dev.buildsandbox.core.storage.Directories;
import dev.buildsandbox.core.tree.DigestIndex;
import dev.buildsandbox.core.tree.Entry;
import dev.buildsandbox.core.tree.FileStatus;
import dev.buildsandbox.core.tree.RelativePaths;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Looks at output paths in the workspace without going through a link that an output could be. */
final class OutputView {
  private final Action action;
  private final DigestIndex index;
  private final Map<String, Boolean> directories = new HashMap<>();

  private final Set<String> fresh = new HashSet<>();

  OutputView(Action action, DigestIndex index) {
    this.action = action;
    this.index = index;
  }

  /** What is at the path now; a special file counts as a link to nowhere. Null if nothing is. */
  @Nullable Entry current(String name) throws IOException {
    Path path = action.layout().workspace().resolve(name);
    FileStatus status =
        isDirectory(RelativePaths.parentOf(name)) && !fresh.contains(RelativePaths.parentOf(name))
            ? FileStatus.of(path)
            : null;
    if (status == null) {
      return null;
    }
    if (status.isDirectory()) {
      return Entry.directory(name);
    }
    if (status.isLink()) {
      return Entry.link(name, Files.readSymbolicLink(path).toString());
    }
    if (!status.isFile() || ((status.mode() & 0400) == 0 && !Files.isReadable(path))) {
      return Entry.link(name, "");
    }
    return Entry.file(name, index.digest(name, path, status), status);
  }

  /** Whether files can be put below the path as it is. */
  boolean isDirectory(String name) throws IOException {
    Boolean known = name.isEmpty() ? Boolean.TRUE : directories.get(name);
    if (known == null) {
      FileStatus status =
          isDirectory(RelativePaths.parentOf(name))
              ? FileStatus.of(action.layout().workspace().resolve(name))
              : null;
      known = status != null && (status.isDirectory() || (status.isLink() && mayFollow(name)));
      directories.put(name, known);
    }
    return known;
  }

  /** Notes a directory that the caller has just made, and fills with each name at most once. */
  void noteDirectory(String name, boolean isNew) {
    directories.put(name, true);
    if (isNew) {
      fresh.add(name);
    }
  }

  /** The build directory may be a link, and so may others above the outputs that stay inside. */
  private boolean mayFollow(String name) {
    Layout layout = action.layout();
    Path link = layout.workspace().resolve(name);
    if (layout.buildDirectory().startsWith(link)) {
      return Files.isDirectory(link);
    }
    if (!isAboveOutput(name)) {
      return false;
    }
    if (!Directories.real(link).startsWith(layout.workspace())) {
      throw new SandboxException(
          "an output lies below "
              + name
              + ", a link that leaves the workspace. Name an output inside, or set sandbox.workspace to a directory that holds both.");
    }
    return Files.isDirectory(link);
  }

  private boolean isAboveOutput(String name) {
    return action.declarations().outputHolding(name) == null
        && action.declarations().outputs().stream()
            .anyMatch(output -> RelativePaths.isAtOrBelow(output.path(), name));
  }
}
