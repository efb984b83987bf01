package dev.buildsandbox.remote;

import static java.nio.file.StandardOpenOption.CREATE_NEW;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.files.BlobStore;
import dev.buildsandbox.core.remote.Blob;
import dev.buildsandbox.core.remote.Content;
import dev.buildsandbox.core.remote.RemoteFault;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.security.MessageDigest;

/** Passes a blob's bytes on, and refuses any that are not the blob's. */
final class CheckedTransfer {
  private static final int BUFFER_BYTES = 256 * 1024;

  private CheckedTransfer() {}

  static Blob receive(Blob blob, InputStream in, BlobStore store) throws IOException {
    store.add(
        blob.digest(),
        file -> {
          try (OutputStream out = Files.newOutputStream(file, CREATE_NEW)) {
            long size = copy(blob, in, out);
            if (size >= 0 && size < blob.size()) {
              throw new RemoteFault(RemoteFault.Kind.PASSING, "dropped a transfer");
            }
            if (size != blob.size()) {
              throw RemoteFault.wrong("a blob that does not match its digest");
            }
            return blob.digest();
          }
        });
    return blob;
  }

  /** The last bytes are held back from a server if the content has changed since it was hashed. */
  static void send(Blob blob, Content content, OutputStream out) throws IOException {
    try (InputStream in = content.open()) {
      if (copy(blob, in, out) != blob.size()) {
        throw new ContentChanged(blob);
      }
    } catch (NoSuchFileException e) {
      throw new ContentChanged(blob);
    }
  }

  /** Returns how many bytes there were, or -1 if there were too many or the wrong ones. */
  private static long copy(Blob blob, InputStream in, OutputStream out) throws IOException {
    MessageDigest sha = Digest.newSha256();
    byte[] buffer = new byte[(int) Math.min(BUFFER_BYTES, blob.size() + 1)];
    long total = 0;
    for (int count = in.readNBytes(buffer, 0, buffer.length);
        count > 0;
        count = in.readNBytes(buffer, 0, buffer.length)) {
      sha.update(buffer, 0, count);
      total += count;
      if (total > blob.size()
          || (total == blob.size() && !Digest.finish(sha).equals(blob.digest()))) {
        return -1;
      }
      out.write(buffer, 0, count);
    }
    return total;
  }

  /** A local file no longer has the content that was to be uploaded. */
  static final class ContentChanged extends IOException {
    private final transient Blob blob;

    ContentChanged(Blob blob) {
      super("a file changed while it was being uploaded");
      this.blob = blob;
    }

    Blob blob() {
      return blob;
    }
  }
}
