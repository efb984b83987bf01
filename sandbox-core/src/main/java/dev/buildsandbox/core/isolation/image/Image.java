package dev.buildsandbox.core.isolation.image;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Platform;
import dev.buildsandbox.core.env.Value;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * An unpacked base image, which nothing changes.
 *
 * @param digest of its source and its setup commands
 */
public record Image(Path directory, Digest digest, Map<String, Value> environment) {
  public static final String DEFAULT_PATH =
      "/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin";
  private static final List<String> LIBRARY_DIRECTORIES =
      List.of(
          "/lib/" + Platform.ARCHITECTURE + "-linux-gnu",
          "/usr/lib/" + Platform.ARCHITECTURE + "-linux-gnu",
          "/lib64",
          "/usr/lib64",
          "/lib",
          "/usr/lib");

  public Path root() {
    return rootIn(directory);
  }

  static Path rootIn(Path directory) {
    return directory.resolve("root");
  }

  /** Where a path of the image really is, if it is a file. */
  public @Nullable Path file(Path inImage) throws IOException {
    Path resolved = RootedPaths.resolve(root(), inImage.toString());
    return resolved != null && Files.isRegularFile(resolved, NOFOLLOW_LINKS) ? resolved : null;
  }

  /** The observer links to this part of glibc, and a program could not start without it. */
  public boolean canLoadObserver() throws IOException {
    for (String libraries : LIBRARY_DIRECTORIES) {
      if (file(Path.of(libraries, "libdl.so.2")) != null) {
        return true;
      }
    }
    return false;
  }
}
