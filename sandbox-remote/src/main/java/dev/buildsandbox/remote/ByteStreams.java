package dev.buildsandbox.remote;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import dev.buildsandbox.core.base.BlockStream;
import dev.buildsandbox.core.base.Progress;
import dev.buildsandbox.core.files.BlobStore;
import dev.buildsandbox.core.remote.Blob;
import dev.buildsandbox.core.remote.Content;
import dev.buildsandbox.core.remote.RemoteFault;
import dev.buildsandbox.remote.api.ByteStreamGrpc;
import dev.buildsandbox.remote.api.Streams;
import io.grpc.CallOptions;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.stub.ClientCallStreamObserver;
import io.grpc.stub.ClientResponseObserver;
import java.io.IOException;
import java.io.InputStream;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;

/** Moves one blob of any size over gRPC, in bounded memory. */
final class ByteStreams {

  private final GrpcChannel grpc;

  ByteStreams(GrpcChannel grpc) {
    this.grpc = grpc;
  }

  void download(Blob blob, BlobStore into, Progress progress) throws IOException {
    grpc.call(
        () -> {
          CallOptions options =
              grpc.timed(ByteStreamGrpc.newStub(grpc.channel()), blob.size())
                  .withExecutor(Runnable::run)
                  .getCallOptions();
          try (InputStream in =
              new IncomingBlob(
                  grpc.channel().newCall(ByteStreamGrpc.getReadMethod(), options),
                  resource("", blob))) {
            return CheckedTransfer.receive(blob, progress.watching(in), into);
          } catch (StatusRuntimeException e) {
            if (e.getStatus().getCode() == Status.Code.NOT_FOUND) {
              throw RemoteFault.evicted(blob);
            }
            throw e;
          }
        });
  }

  void upload(Blob blob, Content content, Progress progress) throws IOException {
    grpc.call(
        () -> {
          Upload upload =
              new Upload(resource("uploads/" + UUID.randomUUID() + "/", blob), blob, progress);
          grpc.timed(ByteStreamGrpc.newStub(grpc.channel()), blob.size()).write(upload);
          return upload.send(content);
        });
  }

  private String resource(String middle, Blob blob) {
    String instance = grpc.endpoint().instance();
    return (instance.isEmpty() ? "" : instance + "/")
        + middle
        + "blobs/"
        + blob.digest().hex()
        + "/"
        + blob.size();
  }

  /** Sends a chunk only when the connection can take one. */
  private static final class Upload extends BlockStream
      implements ClientResponseObserver<Streams.WriteRequest, Streams.WriteResponse> {
    private final String resource;
    private final Blob blob;
    private final Progress progress;
    private final CompletableFuture<Long> committed = new CompletableFuture<>();
    private final Semaphore news = new Semaphore(0);
    private @Nullable ClientCallStreamObserver<Streams.WriteRequest> requests;
    private long offset;

    Upload(String resource, Blob blob, Progress progress) {
      this.resource = resource;
      this.blob = blob;
      this.progress = progress;
    }

    long send(Content content) throws IOException {
      ClientCallStreamObserver<Streams.WriteRequest> stream = requireNonNull(requests);
      try {
        CheckedTransfer.send(blob, content, this);
        stream.onCompleted();
        if (committed.join() != blob.size()) {
          throw new RemoteFault(RemoteFault.Kind.PASSING, "dropped a transfer");
        }
        return blob.size();
      } catch (CompletionException e) {
        throw Status.fromThrowable(e).asRuntimeException();
      } finally {
        if (!committed.isDone()) {
          stream.cancel("the upload was given up", null);
        }
      }
    }

    @Override
    public void write(byte[] bytes, int from, int length) {
      ClientCallStreamObserver<Streams.WriteRequest> stream = requireNonNull(requests);
      while (!stream.isReady() && !committed.isDone()) {
        news.acquireUninterruptibly();
      }
      // A server that has the blob already ends the call early.
      if (committed.isDone()) {
        return;
      }
      stream.onNext(
          Streams.WriteRequest.newBuilder()
              .setResourceName(offset == 0 ? resource : "")
              .setWriteOffset(offset)
              .setData(ByteString.copyFrom(bytes, from, length))
              .setFinishWrite(offset + length == blob.size())
              .build());
      offset += length;
      progress.advance(0, length);
    }

    @Override
    public void beforeStart(ClientCallStreamObserver<Streams.WriteRequest> stream) {
      requests = stream;
      stream.setOnReadyHandler(news::release);
    }

    @Override
    public void onNext(Streams.WriteResponse response) {
      committed.complete(response.getCommittedSize());
      news.release();
    }

    @Override
    public void onError(Throwable failure) {
      committed.completeExceptionally(failure);
      news.release();
    }

    @Override
    public void onCompleted() {
      onNext(Streams.WriteResponse.getDefaultInstance());
    }
  }
}
