package dev.buildsandbox.core.editor;

import dev.buildsandbox.core.base.Digest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/** The contents of outputs in which a rule rewrites paths, on their way to a cache and back. */
public final class RelocatedContents {
  /** Gives another form of a file. Empty if it stays as it is. */
  public interface Form {
    Optional<byte[]> of(Path file) throws IOException;
  }

  private RelocatedContents() {}

  /** The outputs lie below the root. */
  public static OutputTree.Contents toStore(
      OutputTree.Contents asTheyAre, Path root, Form portable) {
    return (entry, target) -> {
      Optional<byte[]> bytes =
          entry.path().isEmpty() ? Optional.empty() : portable.of(root.resolve(entry.path()));
      if (bytes.isPresent() && Digest.of(bytes.get()).equals(entry.digest())) {
        Files.write(target, bytes.get());
      } else {
        asTheyAre.copy(entry, target);
      }
    };
  }

  public static OutputTree.Contents toRestore(OutputTree.Contents stored, Form located) {
    return (entry, target) -> {
      stored.copy(entry, target);
      Optional<byte[]> bytes = located.of(target);
      if (bytes.isPresent()) {
        Files.write(target, bytes.get());
      }
    };
  }
}
