package dev.buildsandbox.core.env;

import dev.buildsandbox.core.base.Platform;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds programs as a shell does. */
public final class SearchPath {
  private SearchPath() {}

  /** Relative entries start at the given directory. */
  public static List<Path> directories(String path, Path workingDirectory) {
    List<Path> directories = new ArrayList<>();
    for (String entry : path.isEmpty() ? new String[0] : entries(path)) {
      try {
        directories.add(workingDirectory.resolve(entry).normalize());
      } catch (InvalidPathException e) {
        /* This JVM could not start a program from there. */
      }
    }
    return directories;
  }

  public static @Nullable Path find(String name, List<Path> directories) {

    for (Path directory : directories) {
      for (String file : Platform.HERE.programFiles(name)) {
        Path candidate = directory.resolve(file);
        if (Files.isRegularFile(candidate) && Files.isExecutable(candidate)) {
          return candidate;
        }
      }
    }
    return null;
  }

  /** On Windows, quotes keep a semicolon in an entry. */
  private static String[] entries(String path) {
    return Platform.HERE.isUnix()
        ? path.split(File.pathSeparator, -1)
        : Stream.of(path.split(";(?=([^\"]*\"[^\"]*\")*[^\"]*$)", -1))
            .map(entry -> entry.replace("\"", ""))
            .filter(entry -> !entry.isEmpty())
            .toArray(String[]::new);
  }

  /** The {@code PATH} of an environment; Windows spells it in any case. */
  public static String of(Map<String, Value> environment) {
    Value path =
        environment.getOrDefault("PATH", Platform.HERE.isUnix() ? null : environment.get("Path"));
    return path == null ? "" : path.text();
  }
}
