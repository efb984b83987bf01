package dev.buildsandbox.core.key;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.files.FileStatus;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;

/** What counts of the files around a command, which depends on how its outputs are kept. */
public interface TreeView {
  /** Whether a run would not find this file. */
  boolean hides(String name);

  /** The permissions that count, as {@link FileState} has them. */
  int modeOf(String name, FileStatus status);

  /** What stands for a file's content, if not all of its bytes count. */
  default Optional<Digest> digestOf(String name, Path path, FileStatus status) throws IOException {
    return Optional.empty();
  }

  /** A directory that is missing is like an empty one, since a restore creates it. */
  FileState listing(Path directory, boolean inWorkspace) throws IOException;
}
