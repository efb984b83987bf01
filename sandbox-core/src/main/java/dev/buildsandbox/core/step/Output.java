package dev.buildsandbox.core.step;

import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.files.RelativePaths;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * A declared output.
 *
 * @param path relative to the workspace; empty for the workspace itself
 * @param directory whether it was written with a trailing slash, and so exists at the start
 * @param exclusive whether it must hold exactly what the command produced
 */
public record Output(String path, boolean directory, boolean exclusive) {
  public Output(String path, boolean directory) {
    this(path, directory, false);
  }

  /** An output that belongs to the step alone, and so must hold nothing that others need. */
  public static Output parseExclusive(String typed, Layout layout) {
    Output output = parse(typed, layout);
    String held = heldBy(layout.workspace().resolve(output.path), layout);
    if (held != null) {
      throw output.cannotHold(held, layout);
    }
    return new Output(output.path, output.directory, true);
  }

  /** What others need in the directory, if anything. */
  public static @Nullable String heldBy(Path path, Layout layout) {
    return layout.workspace().startsWith(path)
        ? "the workspace"
        : layout.module().startsWith(path) || layout.holdsModule().test(path)
            ? "a module"
            : layout.localRepository().startsWith(path) ? "the local repository" : null;
  }

  public SandboxException cannotHold(String what, Layout layout) {
    return new SandboxException(
        "the exclusive output %s holds %s, and all that the command does not produce there would be taken away. Name a directory that only the command fills, or move this one to <outputs>."
            .formatted(layout.typed(path), what));
  }

  public static Output parse(String typed, Layout layout) {
    String text = typed.strip().replace('\\', '/');
    Path path = layout.resolve(text);
    if (!path.startsWith(layout.workspace())) {
      throw new SandboxException(
          "the output %s leaves the workspace %s. Write it inside, or set sandbox.workspace to a directory that holds it. For a download cache, use <writable>."
              .formatted(text, layout.workspace()));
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

  /** The directory that exists when the command starts. */
  public String startingDirectory() {
    return directory ? path : RelativePaths.parentOf(path);
  }

  public String text() {
    return directory ? path + "/" : path;
  }
}
