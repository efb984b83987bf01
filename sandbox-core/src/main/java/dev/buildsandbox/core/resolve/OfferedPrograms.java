package dev.buildsandbox.core.resolve;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Hasher;
import dev.buildsandbox.core.base.Platform;
import dev.buildsandbox.core.env.SearchPath;
import dev.buildsandbox.core.files.FileStatus;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;

/** Where it cannot be seen which programs a command starts, any on its {@code PATH} may be one. */
public final class OfferedPrograms {
  private static final long MAX_READ_BYTES = 64 * 1024;

  private OfferedPrograms() {}

  /**
   * A digest for each directory. Reading them all would take too long, so their status stands for
   * them.
   */
  public static SortedMap<String, String> digests(Resolution resolved) throws IOException {
    SortedMap<String, String> digests = new TreeMap<>();
    for (Path directory :
        SearchPath.directories(
            resolved.environment().textOf("PATH"), resolved.invocation().workingDirectory())) {
      SortedMap<String, String> programs = new TreeMap<>();
      for (Path file :
          resolved.layout().isMirrored(directory) || !Files.isReadable(directory)
              ? List.<Path>of()
              : Directories.list(directory)) {
        if (isProgram(file)) {
          programs.put(Directories.nameOf(file), stateOf(file));
        }
      }
      if (!programs.isEmpty()) {
        digests.put(
            resolved.layout().portableName(directory),
            new Hasher().addPairs("program", programs).finish().toString());
      }
    }
    return digests;
  }

  private static boolean isProgram(Path file) {
    String name = Platform.HERE.foldPath(Directories.nameOf(file));
    return Platform.HERE.isUnix()
        ? file.toFile().canExecute() && file.toFile().isFile()
        : name.indexOf('.') > 0
            && Platform.HERE.programFiles(name.substring(0, name.lastIndexOf('.'))).contains(name)
            && file.toFile().isFile();
  }

  /** Without a change time, a script could be replaced by one of its size and time. */
  private static String stateOf(Path file) throws IOException {
    FileStatus status = FileStatus.following(file);
    if (status == null) {
      return "";
    }
    boolean isScript =
        status.changed() == 0
            && status.size() <= MAX_READ_BYTES
            && !Platform.HERE.foldPath(file.toString()).endsWith(".exe")
            && Files.isReadable(file);
    return isScript
        ? Digest.of(file).hex()
        : status.size() + " " + status.modified() + " " + status.changed();
  }
}
