package dev.buildsandbox.core.recording;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.RawPaths;
import dev.buildsandbox.core.env.SecretSearch;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.key.FileStates;
import dev.buildsandbox.core.trace.PathAccess;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Gives the digests of the bytes that a command found in files. They go into the index, where its
 * key finds them. Thread-safe.
 */
public final class FoundContents {
  private final PathNames names;
  private final FileStates files;
  private final SecretSearch secrets;
  private final long startNanos;

  FoundContents(PathNames names, FileStates files, SecretSearch secrets, long startNanos) {
    this.names = names;
    this.files = files;
    this.secrets = secrets;
    this.startNanos = startNanos;
  }

  /** Null if the file would have to be read. */
  public @Nullable Digest known(PathAccess access) {
    return RawPaths.isText(access.path())
        ? files.knownContentOf(
            names.portable(access.path()), access.first().inode(), access.first().changed())
        : null;
  }

  /** Null if it is gone, has changed or cannot be read. */
  public @Nullable Digest read(PathAccess access) {
    Digest known = known(access);
    // The command may still be writing to a younger file through memory, which its status does not
    // show.
    if (known != null
        || access.first().changed() >= startNanos
        || !RawPaths.isText(access.path())) {
      return known;
    }
    String name = names.portable(access.path());
    try {
      FileStatus status = FileStatus.ifReachable(access.path());
      return status != null
              && status.isFile()
              && access.matches(status)
              && secrets.inText(name).isEmpty()
          ? files.contentOf(name, status)
          : null;
    } catch (IOException e) {
      return null;
    }
  }

  /** Reads a file that the key is going to name. */
  public void readIfKeyed(PathAccess access) {
    if (names.of(access) != null) {
      read(access);
    }
  }
}
