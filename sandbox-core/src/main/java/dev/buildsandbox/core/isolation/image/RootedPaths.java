package dev.buildsandbox.core.isolation.image;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.buildsandbox.core.base.Words;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Resolves paths as a process would whose root is some directory. */
final class RootedPaths {
  private static final int MAX_LINKS = 40;

  private RootedPaths() {}

  /** Null if the path climbs above the root, loops, or goes through a link to nothing. */
  static @Nullable Path resolve(Path root, String path) throws IOException {
    return resolve(root, root, path, new int[] {MAX_LINKS});
  }

  private static @Nullable Path resolve(Path root, Path start, String path, int[] linksLeft)
      throws IOException {
    Path current = path.startsWith("/") ? root : start;
    for (String name : Words.split(path, "/")) {
      Path next = current.resolve(name).normalize();
      if (!next.startsWith(root)) {
        return null;
      }
      if (Files.isSymbolicLink(next)) {
        next =
            --linksLeft[0] < 0
                ? null
                : resolve(root, current, Files.readSymbolicLink(next).toString(), linksLeft);
        if (next == null || !Files.exists(next, NOFOLLOW_LINKS)) {
          return null;
        }
      }
      current = next;
    }
    return current;
  }
}
