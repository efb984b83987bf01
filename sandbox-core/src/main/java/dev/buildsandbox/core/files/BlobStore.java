package dev.buildsandbox.core.files;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;

import dev.buildsandbox.core.base.AtomicFiles;
import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.UnreadableFileException;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** File contents, each under its own digest. Whatever leaves the store is checked against it. */
public final class BlobStore {

  private final Path directory;
  private final Path temporary;

  public BlobStore(Path directory, Path temporary) {
    this.directory = directory;
    this.temporary = temporary;
  }

  public Path directory() {
    return directory;
  }

  /** Writes a blob's content to a new file, and returns the digest of what it wrote. */
  public interface Filler {
    Digest fill(Path file) throws IOException;
  }

  public Path pathOf(Digest digest) {
    return digest.shardedIn(directory);
  }

  /** Drops the blob if it is damaged. */
  public boolean isIntact(Digest digest) throws IOException {
    Path blob = pathOf(digest);
    try {
      if (Files.isRegularFile(blob) && digest.equals(Digest.of(blob))) {
        return true;
      }
    } catch (NoSuchFileException | AccessDeniedException trimmedOrUnreadable) {
      return false;
    }
    if (Files.exists(blob, NOFOLLOW_LINKS)) {
      Directories.delete(blob);
    }
    return false;
  }

  /** A name on the store's file system that nothing has yet. */
  public Path newTemporary() throws IOException {
    return AtomicFiles.temporaryIn(Directories.create(temporary));
  }

  public void add(Digest digest, Filler filler) throws IOException {
    Path pending = newTemporary();
    try {
      if (!digest.equals(filler.fill(pending))) {
        throw new IOException("the content of " + digest + " is not what its digest says");
      }
      AtomicFiles.createWithParents(pathOf(digest), blob -> Files.move(pending, blob, ATOMIC_MOVE));
    } catch (IOException | RuntimeException e) {
      Files.deleteIfExists(pending);
      throw e;
    }
  }

  /** Copies, and never links: a later edit of the copy must not reach the store. */
  public void copyTo(Entry entry, Path target) throws IOException {
    Path blob = pathOf(entry.digest());
    Digest copied;
    try {
      if (entry.size() == 0) {
        copied = Digest.of(Files.createFile(target));
      } else if (blob.toFile().isFile()) {
        copied = Digest.ofCopy(blob, target);
      } else {
        throw UnreadableFileException.damaged(blob);
      }
    } catch (NoSuchFileException | AccessDeniedException e) {
      throw blob.toString().equals(e.getFile()) ? UnreadableFileException.damaged(blob) : e;
    }
    if (!copied.equals(entry.digest())) {
      Files.deleteIfExists(blob);
      throw UnreadableFileException.damaged(blob);
    }
  }
}
