package dev.buildsandbox.remote;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Progress;
import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.files.BlobStore;
import dev.buildsandbox.core.remote.Blob;
import dev.buildsandbox.core.remote.Content;
import dev.buildsandbox.core.remote.RemoteExecutor;
import dev.buildsandbox.core.remote.RemoteFault;
import dev.buildsandbox.remote.api.ActionCacheGrpc;
import dev.buildsandbox.remote.api.Reapi;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** The Remote Execution API v2: its action cache, its blobs and its execution. */
final class GrpcClient implements RemoteExecutor {

  private static final int MAX_UPLOADS = 3;

  private final GrpcChannel grpc;
  private final GrpcBlobs blobs;

  GrpcClient(GrpcChannel grpc, GrpcBlobs blobs) {
    this.grpc = grpc;
    this.blobs = blobs;
  }

  GrpcClient(GrpcChannel grpc) {
    this(grpc, new GrpcBlobs(grpc));
  }

  @Override
  public @Nullable Blob readEntry(Digest name) throws IOException {
    grpc.capabilities();
    Reapi.GetActionResultRequest request =
        Reapi.GetActionResultRequest.newBuilder()
            .setInstanceName(grpc.endpoint().instance())
            .setActionDigest(new EntryAction(name).digest())
            .setDigestFunction(GrpcChannel.SHA_256)
            .build();
    Optional<Reapi.ActionResult> result =
        grpc.call(
            () -> {
              try {
                return Optional.of(grpc.timedForLookUp(actionCache()).getActionResult(request));
              } catch (StatusRuntimeException e) {
                if (e.getStatus().getCode() != Status.Code.NOT_FOUND) {
                  throw e;
                }
                return Optional.empty();
              }
            });
    return result.isPresent() ? EntryAction.documentIn(result.get()) : null;
  }

  @Override
  public boolean acceptsEntries() throws IOException {
    Reapi.CacheCapabilities cache = grpc.capabilities().getCacheCapabilities();
    return !cache.hasActionCacheUpdateCapabilities()
        || cache.getActionCacheUpdateCapabilities().getUpdateEnabled();
  }

  @Override
  public void writeEntry(Digest name, Blob document, Collection<Blob> named) throws IOException {
    EntryAction action = new EntryAction(name);
    Reapi.UpdateActionResultRequest request =
        Reapi.UpdateActionResultRequest.newBuilder()
            .setInstanceName(grpc.endpoint().instance())
            .setActionDigest(action.digest())
            .setActionResult(action.prepare(this, document, named))
            .setDigestFunction(GrpcChannel.SHA_256)
            .build();
    grpc.call(() -> grpc.timed(actionCache(), 0).updateActionResult(request));
  }

  @Override
  public void upload(Map<Blob, Content> contents, Progress progress) throws IOException {
    blobs.upload(contents, progress);
  }

  @Override
  public void download(Collection<Blob> wanted, BlobStore into, Progress progress)
      throws IOException {
    blobs.download(wanted, into, progress);
  }

  @Override
  public void requireExecution() throws IOException {
    if (!grpc.capabilities().getExecutionCapabilities().getExecEnabled()) {
      throw new RemoteFault("does not execute commands; set it as sandbox.remote.cache instead");
    }
  }

  @Override
  public Response execute(Request request, BlobStore store, Reporter reporter) throws IOException {
    requireExecution();
    ActionUpload action = new ActionUpload(request);
    Reapi.ExecuteRequest execute =
        Reapi.ExecuteRequest.newBuilder()
            .setInstanceName(grpc.endpoint().instance())
            .setActionDigest(action.digest())
            .setSkipCacheLookup(!request.mayReuse())
            .setDigestFunction(GrpcChannel.SHA_256)
            .build();
    AtomicInteger uploads = new AtomicInteger();
    Reapi.ExecuteResponse response =
        Retries.run(
            () -> {
              while (true) {
                action.uploadTo(this, new Progress(reporter, "uploading inputs"));
                Reapi.ExecuteResponse answer =
                    new RunningOperation(grpc, request.timeoutMillis(), reporter).await(execute);
                Status status = GrpcChannel.toStatus(answer.getStatus());
                if (status.isOk() || status.getCode() == Status.Code.DEADLINE_EXCEEDED) {
                  return answer;
                }
                // This is how a server says that it has evicted an input since the upload.
                if (status.getCode() != Status.Code.FAILED_PRECONDITION
                    || uploads.incrementAndGet() == MAX_UPLOADS) {
                  RemoteFault fault = GrpcChannel.faultFor(status);
                  throw answer.getMessage().isBlank()
                      ? fault
                      : new RemoteFault(
                          fault.kind(), fault.getMessage() + " (" + answer.getMessage() + ")");
                }
              }
            });
    return new ResultReader(this, store, new ArrayList<>()).read(response);
  }

  @Override
  public void close() {
    grpc.close();
  }

  private ActionCacheGrpc.ActionCacheBlockingStub actionCache() {
    return ActionCacheGrpc.newBlockingStub(grpc.channel());
  }
}
