package dev.buildsandbox.remote;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.buildsandbox.core.env.Network;
import dev.buildsandbox.core.remote.Endpoint;
import dev.buildsandbox.core.remote.Login;
import dev.buildsandbox.core.remote.RemoteFault;
import dev.buildsandbox.remote.api.CapabilitiesGrpc;
import dev.buildsandbox.remote.api.Ops;
import dev.buildsandbox.remote.api.Reapi;
import io.grpc.ChannelCredentials;
import io.grpc.HttpConnectProxiedSocketAddress;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.TlsChannelCredentials;
import io.grpc.okhttp.OkHttpChannelBuilder;
import io.grpc.stub.AbstractStub;
import io.grpc.stub.MetadataUtils;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.URI;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLException;
import javax.net.ssl.TrustManager;
import org.jspecify.annotations.Nullable;

/** A connection over gRPC: its credentials, deadlines and capabilities, and its faults in words. */
final class GrpcChannel implements Closeable {
  static final int SHA_256 = 1;

  /** Large blobs would otherwise wait for an acknowledgement after every 64 KiB. */
  private static final int WINDOW_BYTES = 4 * 1024 * 1024;

  private static final Set<Status.Code> PASSING =
      EnumSet.of(
          Status.Code.UNAVAILABLE,
          Status.Code.UNKNOWN,
          Status.Code.INTERNAL,
          Status.Code.ABORTED,
          Status.Code.RESOURCE_EXHAUSTED);

  private final Endpoint endpoint;
  private final ManagedChannel channel;

  /** How many calls have failed other than by a time-out. */
  private final AtomicInteger failures = new AtomicInteger();

  private Reapi.@Nullable ServerCapabilities capabilities;

  GrpcChannel(Endpoint endpoint) {
    this.endpoint = endpoint;
    URI uri = endpoint.uri();
    this.channel =
        OkHttpChannelBuilder.forAddress(
                uri.getHost(),
                uri.getPort() >= 0 ? uri.getPort() : endpoint.isSecure() ? 443 : 80,
                credentials(endpoint))
            .flowControlWindow(WINDOW_BYTES)
            .disableRetry()
            .intercept(MetadataUtils.newAttachHeadersInterceptor(headers(endpoint.login())))
            .proxyDetector(this::proxyTo)
            .build();
  }

  ManagedChannel channel() {
    return channel;
  }

  Endpoint endpoint() {
    return endpoint;
  }

  <S extends AbstractStub<S>> S timed(S stub, long bytes) {
    return stub.withDeadlineAfter(endpoint.millisFor(bytes), MILLISECONDS);
  }

  <S extends AbstractStub<S>> S timedForLookUp(S stub) {
    return stub.withDeadlineAfter(endpoint.millisForLookUp(), MILLISECONDS);
  }

  /** Makes a call, with retries. A status that is left over becomes a fault. */
  <T> T call(Retries.Call<T> call) throws IOException {
    return Retries.run(
        () -> {
          int failedBefore = failures.get();
          try {
            return call.attempt();
          } catch (StatusRuntimeException e) {

            // The next try gets a new connection: this one may be stuck, or waiting to reconnect.
            channel.enterIdle();
            if (e.getStatus().getCode() != Status.Code.DEADLINE_EXCEEDED) {
              failures.incrementAndGet();
            } else if (failures.get() != failedBefore) {
              // It was left behind on a connection that another call gave up.
              throw faultFor(Status.ABORTED);
            }
            throw faultFor(e.getStatus());
          }
        });
  }

  /** Asked for once, before any other call. */
  synchronized Reapi.ServerCapabilities capabilities() throws IOException {
    if (capabilities == null) {
      Reapi.ServerCapabilities answer = askCapabilities(endpoint.millisForLookUp());
      List<Integer> functions = answer.getCacheCapabilities().getDigestFunctionsList();
      if (!functions.isEmpty() && !functions.contains(SHA_256)) {
        throw new RemoteFault("does not use SHA-256");
      }
      capabilities = answer;
    }
    return capabilities;
  }

  Reapi.ServerCapabilities askCapabilities(long millis) throws IOException {
    return call(
        () ->
            CapabilitiesGrpc.newBlockingStub(channel)
                .withDeadlineAfter(millis, MILLISECONDS)
                .getCapabilities(
                    Reapi.GetCapabilitiesRequest.newBuilder()
                        .setInstanceName(endpoint.instance())
                        .build()));
  }

  static Status toStatus(Ops.Verdict verdict) {
    return Status.fromCodeValue(verdict.getCode()).withDescription(verdict.getMessage());
  }

  static RemoteFault faultFor(Status status) {
    Throwable cause = status.getCause();
    String detail =
        status.getCode()
            + (cause != null
                ? ": " + cause.getMessage()
                : status.getDescription() == null
                    ? ""
                    : ": " + status.getDescription().lines().findFirst().orElse(""));
    if (status.getCode() == Status.Code.UNAUTHENTICATED
        || status.getCode() == Status.Code.PERMISSION_DENIED) {
      return RemoteFault.refusedLogin(status.getCode().name());
    }
    if (status.getCode() == Status.Code.DEADLINE_EXCEEDED) {
      return RemoteFault.silent();
    }
    if (cause instanceof SSLException) {
      return RemoteFault.failedHandshake(cause);
    }
    return new RemoteFault(
        PASSING.contains(status.getCode()) ? RemoteFault.Kind.PASSING : RemoteFault.Kind.LASTING,
        switch (status.getCode()) {
          case UNAVAILABLE -> "cannot be reached (" + detail + ")";
          case RESOURCE_EXHAUSTED -> "is out of space or overloaded (" + detail + ")";
          default -> "answered " + detail;
        });
  }

  @Override
  public void close() {
    channel.shutdownNow();
  }

  private @Nullable HttpConnectProxiedSocketAddress proxyTo(SocketAddress target) {
    Network.ProxyServer proxy = endpoint.network().proxyFor(endpoint.uri());
    if (proxy == null) {
      return null;
    }
    HttpConnectProxiedSocketAddress.Builder address =
        HttpConnectProxiedSocketAddress.newBuilder()
            .setProxyAddress(proxy.address())
            .setTargetAddress((InetSocketAddress) target);
    return (proxy.user().isEmpty()
            ? address
            : address.setUsername(proxy.user()).setPassword(proxy.password()))
        .build();
  }

  private static ChannelCredentials credentials(Endpoint endpoint) {
    if (!endpoint.isSecure()) {
      return InsecureChannelCredentials.create();
    }
    TlsChannelCredentials.Builder tls = TlsChannelCredentials.newBuilder();
    TrustManager[] trust = Tls.trust(endpoint);
    KeyManager[] identity = Tls.identity(endpoint.login());
    if (trust != null) {
      tls.trustManager(trust);
    }
    if (identity != null) {
      tls.keyManager(identity);
    }
    return tls.build();
  }

  private static Metadata headers(Login login) {
    Metadata headers = new Metadata();
    login
        .allHeaders()
        .forEach(
            (name, value) ->
                headers.put(Metadata.Key.of(name, Metadata.ASCII_STRING_MARSHALLER), value));
    headers.put(
        Metadata.Key.of(
            "build.bazel.remote.execution.v2.requestmetadata-bin", Metadata.BINARY_BYTE_MARSHALLER),
        Reapi.RequestMetadata.newBuilder()
            .setToolDetails(Reapi.ToolDetails.newBuilder().setToolName("sandbox-maven-plugin"))
            .setToolInvocationId(UUID.randomUUID().toString())
            .build()
            .toByteArray());
    return headers;
  }
}
