package dev.buildsandbox.remote;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import dev.buildsandbox.core.base.Progress;
import dev.buildsandbox.core.base.Workers;
import dev.buildsandbox.core.files.BlobStore;
import dev.buildsandbox.core.remote.Blob;
import dev.buildsandbox.core.remote.Content;
import dev.buildsandbox.core.remote.RemoteFault;
import dev.buildsandbox.remote.api.ContentAddressableStorageGrpc;
import dev.buildsandbox.remote.api.Reapi;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The content-addressable store: small blobs in batches, and large ones as streams. */
final class GrpcBlobs {
  private static final int THREADS = 4;

  /** Keeps a message under 1 MiB, whatever a server advertises. */
  private static final long MAX_BATCH_BYTES = 1000 * 1000;

  private static final int BYTES_PER_ITEM = 128;
  private static final int MAX_QUERY = 10_000;

  private final GrpcChannel grpc;
  private final ByteStreams streams;
  private final String instance;
  private volatile boolean readsBatches = true;
  private volatile boolean writesBatches = true;

  GrpcBlobs(GrpcChannel grpc) {
    this.grpc = grpc;
    this.streams = new ByteStreams(grpc);
    this.instance = grpc.endpoint().instance();
  }

  void upload(Map<Blob, Content> blobs, Progress progress) throws IOException {
    long limit = batchLimit();
    Workers.forEach(
        batches(missing(blobs.keySet().stream().filter(blob -> blob.size() > 0).toList()), limit),
        THREADS,
        batch -> {
          if (writesBatches
              && batch.get(0).size() + BYTES_PER_ITEM <= limit
              && grpc.call(() -> writeBatch(batch, blobs))) {
            progress.advance(batch.size(), sizeOf(batch));
          } else {
            for (Blob blob : batch) {
              streams.upload(blob, requireNonNull(blobs.get(blob)), progress);
            }
            progress.advance(batch.size(), 0);
          }
        });
  }

  void download(Collection<Blob> blobs, BlobStore into, Progress progress) throws IOException {
    long limit = batchLimit();
    Workers.forEach(
        batches(blobs, limit),
        THREADS,
        batch -> {
          if (readsBatches
              && batch.get(0).size() + BYTES_PER_ITEM <= limit
              && grpc.call(() -> readBatch(batch, into))) {
            progress.advance(batch.size(), sizeOf(batch));
          } else {
            Workers.forEach(batch, THREADS, blob -> streams.download(blob, into, progress));
            progress.advance(batch.size(), 0);
          }
        });
  }

  private List<Blob> missing(List<Blob> blobs) throws IOException {
    Set<Blob> missing = new HashSet<>();
    for (int from = 0; from < blobs.size(); from += MAX_QUERY) {
      Reapi.FindMissingBlobsRequest request =
          Reapi.FindMissingBlobsRequest.newBuilder()
              .setInstanceName(instance)
              .setDigestFunction(GrpcChannel.SHA_256)
              .addAllDigests(
                  blobs.subList(from, Math.min(blobs.size(), from + MAX_QUERY)).stream()
                      .map(Messages::toDigest)
                      .toList())
              .build();
      for (Reapi.Digest digest :
          grpc.call(() -> stub(0).findMissingBlobs(request)).getMissingBlobDigestsList()) {
        missing.add(Messages.toBlob(digest));
      }
    }
    return blobs.stream().filter(missing::contains).toList();
  }

  /** False if the server has no batches. */
  private boolean writeBatch(List<Blob> batch, Map<Blob, Content> contents) throws IOException {
    Reapi.BatchUpdateBlobsRequest.Builder request =
        Reapi.BatchUpdateBlobsRequest.newBuilder()
            .setInstanceName(instance)
            .setDigestFunction(GrpcChannel.SHA_256);
    for (Blob blob : batch) {
      ByteString.Output data = ByteString.newOutput((int) blob.size());
      CheckedTransfer.send(blob, requireNonNull(contents.get(blob)), data);
      request.addRequests(
          Reapi.BatchBlob.newBuilder()
              .setDigest(Messages.toDigest(blob))
              .setData(data.toByteString()));
    }
    try {
      for (Reapi.BatchStatus answer :
          stub(sizeOf(batch)).batchUpdateBlobs(request.build()).getResponsesList()) {
        if (answer.getStatus().getCode() != 0) {
          throw GrpcChannel.faultFor(GrpcChannel.toStatus(answer.getStatus()));
        }
      }
    } catch (StatusRuntimeException e) {
      rethrowUnlessUnimplemented(e);
      writesBatches = false;
    }
    return writesBatches;
  }

  private boolean readBatch(List<Blob> batch, BlobStore into) throws IOException {
    Map<Blob, Reapi.BatchBlob> answers = new HashMap<>();
    try {
      for (Reapi.BatchBlob answer :
          stub(sizeOf(batch)).batchReadBlobs(requestFor(batch)).getResponsesList()) {
        answers.put(Messages.toBlob(answer.getDigest()), answer);
      }
    } catch (StatusRuntimeException e) {
      rethrowUnlessUnimplemented(e);
      readsBatches = false;
      return false;
    }
    for (Blob blob : batch) {
      Reapi.BatchBlob answer = answers.get(blob);
      Status status = answer == null ? Status.NOT_FOUND : GrpcChannel.toStatus(answer.getStatus());
      if (answer == null || !status.isOk()) {
        throw status.getCode() == Status.Code.NOT_FOUND
            ? RemoteFault.evicted(blob)
            : GrpcChannel.faultFor(status);
      }
      CheckedTransfer.receive(blob, answer.getData().newInput(), into);
    }
    return true;
  }

  private static void rethrowUnlessUnimplemented(StatusRuntimeException failure) {
    if (failure.getStatus().getCode() != Status.Code.UNIMPLEMENTED) {
      throw failure;
    }
  }

  /** A blob that is too large for a batch gets a list of its own. */
  private static List<List<Blob>> batches(Collection<Blob> blobs, long limit) {
    List<List<Blob>> batches = new ArrayList<>();
    long room = 0;
    for (Blob blob :
        blobs.stream().sorted(Comparator.comparingLong(Blob::size).reversed()).toList()) {
      room -= blob.size() + BYTES_PER_ITEM;
      if (room < 0) {
        batches.add(new ArrayList<>());
        room = limit - blob.size() - BYTES_PER_ITEM;
      }
      batches.get(batches.size() - 1).add(blob);
    }
    return batches;
  }

  private long batchLimit() throws IOException {
    long advertised = grpc.capabilities().getCacheCapabilities().getMaxBatchTotalSizeBytes();
    return advertised > 0 ? Math.min(advertised, MAX_BATCH_BYTES) : MAX_BATCH_BYTES;
  }

  private Reapi.BatchReadBlobsRequest requestFor(List<Blob> blobs) {
    return Reapi.BatchReadBlobsRequest.newBuilder()
        .setDigestFunction(GrpcChannel.SHA_256)
        .setInstanceName(instance)
        .addAllDigests(blobs.stream().map(Messages::toDigest).toList())
        .build();
  }

  private static long sizeOf(List<Blob> blobs) {
    return blobs.stream().mapToLong(Blob::size).sum();
  }

  private ContentAddressableStorageGrpc.ContentAddressableStorageBlockingStub stub(long bytes) {
    return grpc.timed(ContentAddressableStorageGrpc.newBlockingStub(grpc.channel()), bytes);
  }
}
