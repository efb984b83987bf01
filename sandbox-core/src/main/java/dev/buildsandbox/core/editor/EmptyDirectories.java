package dev.buildsandbox.core.editor;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.Closeable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.TreeSet;

/** Takes directories that hold nothing out of the way for a while. */
public final class EmptyDirectories {
  private EmptyDirectories() {}

  /**
   * Removes those among the names that are empty, or hold only such directories. Closing the result
   * makes them again.
   */
  public static Closeable setAside(Path root, Collection<String> names) {
    List<Path> removed = new ArrayList<>();
    for (String name : new TreeSet<>(names).descendingSet()) {
      Path path = root.resolve(name);
      if (Files.isDirectory(path, NOFOLLOW_LINKS) && path.toFile().delete()) {
        removed.add(path);
      }
    }
    return () -> {
      for (Path path : removed) {
        Files.createDirectories(path);
      }
    };
  }
}
