package dev.buildsandbox.core.remote;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Progress;
import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.files.BlobStore;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A server's blobs, and its entries that can be written once. Thread-safe. */
public interface RemoteStore extends Closeable {
  /** The document under this name, or null. */
  @Nullable Blob readEntry(Digest name) throws IOException;

  /** False if the server has said that this login may only read. */
  default boolean acceptsEntries() throws IOException {
    return true;
  }

  /** The document and the blobs that it names must be uploaded already. */
  void writeEntry(Digest name, Blob document, Collection<Blob> named) throws IOException;

  /** Skips what the server has. */
  void upload(Map<Blob, Content> blobs, Progress progress) throws IOException;

  /** Downloads those that are not here, or not whole. */
  default void fetch(Collection<Blob> blobs, BlobStore into, Reporter reporter) throws IOException {
    List<Blob> lacking = new ArrayList<>();
    for (Blob blob : blobs) {
      if (blob.size() > 0 && !into.isIntact(blob.digest())) {
        lacking.add(blob);
      }
    }
    download(lacking, into, new Progress(reporter, "downloading"));
  }

  /** Checks each against its digest. */
  void download(Collection<Blob> blobs, BlobStore into, Progress progress) throws IOException;
}
