package dev.buildsandbox.core.resolve;

import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.files.PathPattern;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** In a worktree or a submodule, {@code .git} is a file that only says where the repository is. */
public final class GitPointers {
  private static final String PREFIX = "gitdir:";

  private GitPointers() {}

  /** The repositories that such inputs lead to. */
  static List<Path> repositories(List<PathPattern> inputs) throws IOException {
    List<Path> repositories = new ArrayList<>();
    for (PathPattern input : inputs) {
      Path pointer = input.base();
      String line = pointer.endsWith(".git") ? firstLine(pointer) : "";
      if (line.startsWith(PREFIX)) {
        Path own = pointer.resolveSibling(line.substring(PREFIX.length()).strip()).normalize();
        repositories.add(own.resolve(firstLine(own.resolve("commondir"))).normalize());
      }
    }
    return repositories;
  }

  /**
   * The workspace's own repository, if the way there is relative and so leads nowhere from a copy.
   */
  public static Optional<Path> outsideOf(Path workspace) throws IOException {
    String line = firstLine(workspace.resolve(".git"));
    String way = line.substring(Math.min(line.length(), PREFIX.length())).strip();
    return line.startsWith(PREFIX) && way.startsWith("../")
        ? Optional.of(workspace.resolve(way).normalize())
        : Optional.empty();
  }

  private static String firstLine(Path file) throws IOException {
    return Files.isRegularFile(file)
        ? Value.ofBytes(Files.readAllBytes(file)).text().lines().findFirst().orElse("")
        : "";
  }
}
