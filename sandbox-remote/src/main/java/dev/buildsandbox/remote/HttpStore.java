package dev.buildsandbox.remote;

import com.google.protobuf.InvalidProtocolBufferException;
import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Progress;
import dev.buildsandbox.core.base.Workers;
import dev.buildsandbox.core.files.BlobStore;
import dev.buildsandbox.core.remote.Blob;
import dev.buildsandbox.core.remote.Content;
import dev.buildsandbox.core.remote.Endpoint;
import dev.buildsandbox.core.remote.RemoteFault;
import dev.buildsandbox.core.remote.RemoteStore;
import dev.buildsandbox.remote.api.Reapi;
import java.io.IOException;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Bazel's HTTP cache protocol: {@code /ac/HASH} and {@code /cas/HASH}. */
final class HttpStore implements RemoteStore {

  /** The JDK keeps this many connections alive. */
  private static final int CONNECTIONS = 5;

  private static final int MAX_ENTRY_BYTES = 4 * 1024 * 1024;

  private final HttpCalls calls;
  private final Endpoint endpoint;

  HttpStore(HttpCalls calls, Endpoint endpoint) {
    this.calls = calls;
    this.endpoint = endpoint;
  }

  @Override
  public @Nullable Blob readEntry(Digest name) throws IOException {
    byte[] bytes =
        calls.get(
            "ac/" + new EntryAction(name).digest().getHash(),
            endpoint.millisForLookUp(),
            in -> in.readNBytes(MAX_ENTRY_BYTES));
    try {
      return bytes == null ? null : EntryAction.documentIn(Reapi.ActionResult.parseFrom(bytes));
    } catch (InvalidProtocolBufferException e) {
      throw RemoteFault.wrong("something that is not a cache entry");
    }
  }

  @Override
  public void writeEntry(Digest name, Blob document, Collection<Blob> named) throws IOException {
    EntryAction action = new EntryAction(name);
    byte[] bytes = action.prepare(this, document, named).toByteArray();
    calls.put("ac/" + action.digest().getHash(), bytes.length, out -> out.write(bytes));
  }

  @Override
  public void upload(Map<Blob, Content> blobs, Progress progress) throws IOException {
    Workers.forEach(
        List.copyOf(blobs.entrySet()),
        CONNECTIONS,
        entry -> {
          Blob blob = entry.getKey();
          if (blob.size() > 0 && !calls.has(pathOf(blob))) {
            calls.put(
                pathOf(blob),
                blob.size(),
                out -> CheckedTransfer.send(blob, entry.getValue(), out));
          }
          progress.advance(1, blob.size());
        });
  }

  @Override
  public void download(Collection<Blob> blobs, BlobStore into, Progress progress)
      throws IOException {
    Workers.forEach(
        List.copyOf(blobs),
        CONNECTIONS,
        blob -> {
          if (calls.get(
                  pathOf(blob),
                  endpoint.millisFor(blob.size()),
                  in -> CheckedTransfer.receive(blob, progress.watching(in), into))
              == null) {
            throw RemoteFault.evicted(blob);
          }
          progress.advance(1, 0);
        });
  }

  /** The JDK pools the connections, and closes idle ones itself. */
  @Override
  public void close() {}

  private static String pathOf(Blob blob) {
    return "cas/" + blob.digest().hex();
  }
}
