package dev.buildsandbox.remote;

import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.base.Workers;
import dev.buildsandbox.core.remote.RemoteFault;
import dev.buildsandbox.remote.api.ExecutionGrpc;
import dev.buildsandbox.remote.api.OperationsGrpc;
import dev.buildsandbox.remote.api.Ops;
import dev.buildsandbox.remote.api.Reapi;
import io.grpc.Context;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;

/** Follows one execution to its end, resumes a broken stream, and cancels what is given up. */
final class RunningOperation implements StreamObserver<Ops.Operation> {
  private static final int QUEUED = 2;
  private static final int MAX_RESUMES = 3;
  private static final int QUEUE_TIMEOUTS = 15;
  private static final long POLL_MILLIS = 200;
  private static final long CANCEL_MILLIS = 2000;
  private static final long REPORT_MILLIS = 10_000;

  private final GrpcChannel grpc;
  private final long timeoutMillis;
  private final Reporter reporter;

  /** Operations, and the status with which a stream ended. */
  private final BlockingQueue<Object> events = new LinkedBlockingQueue<>();

  private volatile String name = "";
  private boolean queued;
  private long startedMillis = now();
  private long heardMillis = now();
  private long reportedMillis = now();

  RunningOperation(GrpcChannel grpc, long timeoutMillis, Reporter reporter) {
    this.grpc = grpc;
    this.timeoutMillis = timeoutMillis;
    this.reporter = reporter;
  }

  /** A failure that the server reports is the response's status. */
  Reapi.ExecuteResponse await(Reapi.ExecuteRequest request) throws IOException {
    Context.CancellableContext context = Context.current().withCancellation();
    Thread onInterrupt = new Thread(this::cancel, "sandbox-cancel");
    Runtime.getRuntime().addShutdownHook(onInterrupt);
    try {
      context.run(() -> ExecutionGrpc.newStub(grpc.channel()).execute(request, this));
      return follow(context);
    } catch (InterruptedException e) {
      cancel();
      throw Workers.interrupted();
    } finally {
      cancel();
      context.close();
      try {
        Runtime.getRuntime().removeShutdownHook(onInterrupt);
      } catch (IllegalStateException e) {
        /* The JVM is ending, and the hook has run. */
      }
    }
  }

  private Reapi.ExecuteResponse follow(Context context) throws IOException, InterruptedException {
    for (int resumes = 0; ; ) {
      Object event = events.poll(POLL_MILLIS, MILLISECONDS);
      if (event instanceof Ops.Operation operation) {
        resumes = operation.getName().equals(name) ? resumes : 0;
        name = operation.getDone() ? "" : operation.getName();
        if (operation.getDone()) {
          return operation.hasError()
              ? failed(GrpcChannel.toStatus(operation.getError()))
              : Reapi.ExecuteResponse.parseFrom(operation.getResponse().getValue());
        }
        noteStage(
            Reapi.ExecuteOperationMetadata.parseFrom(operation.getMetadata().getValue()).getStage()
                == QUEUED);
      } else if (event instanceof Status status) {
        // A stream that lasted was cut by something on the way, and may be cut again.
        resumes = now() - heardMillis > CANCEL_MILLIS ? 1 : resumes + 1;
        if (name.isEmpty()
            || resumes > MAX_RESUMES
            || (GrpcChannel.faultFor(status).kind() != RemoteFault.Kind.PASSING
                && status.getCode() != Status.Code.DEADLINE_EXCEEDED)) {
          // An operation that the server has lost is started again. A deadline here is not the
          // command's.
          return failed(
              status.getCode() == Status.Code.NOT_FOUND
                      || status.getCode() == Status.Code.DEADLINE_EXCEEDED
                  ? Status.ABORTED
                  : status);
        }
        Workers.pause(POLL_MILLIS * resumes);
        context.run(
            () ->
                ExecutionGrpc.newStub(grpc.channel())
                    .waitExecution(Ops.OperationName.newBuilder().setName(name).build(), this));
      }
      if (isOverdue() && !name.isEmpty()) {
        return failed(Status.DEADLINE_EXCEEDED);
      }
      keepWatch();
    }
  }

  private void noteStage(boolean waiting) {
    if (queued && !waiting) {
      startedMillis = now();
    }
    queued = waiting;
    heardMillis = now();
  }

  /**
   * The server times the command alone. This only ends the wait for one that does not, and leaves a
   * worker time to fetch and upload.
   */
  private boolean isOverdue() {
    return timeoutMillis > 0
        && !queued
        && now() - startedMillis > timeoutMillis + QUEUE_TIMEOUTS * grpc.endpoint().millisFor(0);
  }

  /** A long command is silent too, so only another call tells it from a server that has hung. */
  private void keepWatch() throws IOException {
    if (queued && now() - startedMillis > QUEUE_TIMEOUTS * grpc.endpoint().millisFor(0)) {
      throw new RemoteFault(
          "kept a step queued for "
              + Words.duration(now() - startedMillis)
              + "; check that a worker matches sandbox.remote.platform");
    }
    if (now() - heardMillis > grpc.endpoint().millisFor(0)) {
      if (name.isEmpty()) {
        throw RemoteFault.silent();
      }
      grpc.askCapabilities(grpc.endpoint().millisFor(0));
      heardMillis = now();
    }
    if (now() - reportedMillis > REPORT_MILLIS) {
      reportedMillis = now();
      reporter.info(
          (queued ? "queued" : "running")
              + " on the remote executor for "
              + Words.duration(now() - startedMillis));
    }
  }

  private void cancel() {
    String running = name;
    name = "";
    try {
      if (!running.isEmpty()) {
        OperationsGrpc.newBlockingStub(grpc.channel())
            .withDeadlineAfter(CANCEL_MILLIS, MILLISECONDS)
            .cancelOperation(Ops.OperationName.newBuilder().setName(running).build());
      }
    } catch (StatusRuntimeException e) {
      // Servers without this call notice the end of the stream.
    }
  }

  private static Reapi.ExecuteResponse failed(Status status) {
    return Reapi.ExecuteResponse.newBuilder()
        .setStatus(
            Ops.Verdict.newBuilder()
                .setCode(status.getCode().value())
                .setMessage(requireNonNullElse(status.getDescription(), "")))
        .build();
  }

  private static long now() {
    return System.nanoTime() / 1_000_000;
  }

  @Override
  public void onNext(Ops.Operation operation) {
    events.add(operation);
  }

  @Override
  public void onError(Throwable failure) {
    events.add(Status.fromThrowable(failure));
  }

  @Override
  public void onCompleted() {
    events.add(Status.UNAVAILABLE.withDescription("the stream ended before the step did"));
  }
}
