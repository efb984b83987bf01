package dev.buildsandbox.core.action;

import dev.buildsandbox.core.message.SandboxException;
import dev.buildsandbox.core.tree.RelativePaths;
import java.nio.file.Path;

/**
 * A declared output.
 *
 * @param path relative to the workspace; empty for the workspace itself
 * @param directory whether it was written with a trailing slash, and so exists at the start
 */
public record Output(String path, boolean directory) {
  public static Output parse(String typed, Layout layout) {
    String text = typed.strip().replace('\\', '/');
    Path path = layout.resolve(text);
    if (!path.startsWith(layout.workspace())) {
      throw new SandboxException(
          "the output "
              + text
              + " leaves the workspace "
              + layout.workspace()
              + ". Write it inside, or set sandbox.workspace to a directory that holds it. For a download cache, use <writable>.");
    }
    String name = layout.nameOf(path);
    if (name.contains("*") || name.contains("?")) {
      throw new SandboxException(
          "the output "
              + text
              + " is a glob. Name a file, or a directory with a trailing slash; it may hold other files too.");
    }
    if (layout.isReserved(name)) {
      throw new SandboxException(
          "the output "
              + text
              + " lies where git or this plugin keeps its own files. Choose another path.");
    }
    return new Output(name, text.endsWith("/"));
  }

  public boolean contains(String other) {
    return RelativePaths.isAtOrBelow(other, path);
  }

  public String text() {
    return directory ? path + "/" : path;
  }
}
