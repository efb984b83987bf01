package dev.buildsandbox.remote;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.buildsandbox.core.base.AtomicFiles;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.base.Workers;
import dev.buildsandbox.core.remote.Endpoint;
import dev.buildsandbox.core.remote.RemoteFault;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.ConnectException;
import java.net.HttpRetryException;
import java.net.HttpURLConnection;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.net.UnknownHostException;
import java.nio.file.FileSystemException;
import java.security.GeneralSecurityException;
import java.util.Optional;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import javax.net.ssl.HttpsURLConnection;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLHandshakeException;
import javax.net.ssl.SSLSocketFactory;
import org.jspecify.annotations.Nullable;

/** Single HTTP requests, each with a deadline, and with faults put into words. */
final class HttpCalls {
  private static final ScheduledThreadPoolExecutor WATCHDOG = watchdog();

  /** Reads a response's body. */
  interface Receiver<T> {
    T receive(InputStream in) throws IOException;
  }

  private final Endpoint endpoint;
  private final String base;
  private final @Nullable SSLSocketFactory sockets;

  HttpCalls(Endpoint endpoint) {
    this.endpoint = endpoint;
    this.base =
        endpoint.uri().toString().replaceFirst("/*$", "/")
            + (endpoint.instance().isEmpty() ? "" : endpoint.instance() + "/");
    this.sockets = endpoint.isSecure() ? sockets(endpoint) : null;
  }

  /** Null if the server has nothing there. */
  <T> @Nullable T get(String path, long millis, Receiver<T> receiver) throws IOException {
    return Retries.run(() -> Optional.ofNullable(call("GET", path, 0, millis, null, receiver)))
        .orElse(null);
  }

  boolean has(String path) throws IOException {
    return Retries.run(
        () -> call("HEAD", path, 0, endpoint.millisFor(0), null, in -> true) != null);
  }

  void put(String path, long bytes, AtomicFiles.Content sender) throws IOException {
    if (Retries.run(
        () -> call("PUT", path, bytes, endpoint.millisFor(bytes), sender, in -> true) == null)) {
      throw new RemoteFault("answered 404 to an upload; check the address's path");
    }
  }

  private <T> @Nullable T call(
      String method,
      String path,
      long bytes,
      long millis,
      AtomicFiles.@Nullable Content sender,
      Receiver<T> receiver)
      throws IOException {
    HttpURLConnection connection =
        open(method, path, (int) Math.min(millis, endpoint.millisFor(0)));
    long deadline = System.nanoTime() + millis * 1_000_000;
    // The connection's own time-outs cover neither a stalled write nor a slow drip.
    Future<?> alarm =
        WATCHDOG.schedule(
            () -> Workers.start("sandbox-disconnect", connection::disconnect),
            millis,
            MILLISECONDS);
    try {
      if (sender != null) {
        connection.setDoOutput(true);
        connection.setFixedLengthStreamingMode(bytes);
        try (OutputStream out = connection.getOutputStream()) {
          sender.writeTo(out);
        }
      }
      if (!succeeded(method, connection)) {
        return null;
      }
      try (InputStream in = new Timed(connection.getInputStream(), deadline)) {
        return receiver.receive(in);
      }
    } catch (HttpRetryException e) {
      throw faultFor(e.responseCode());
    } catch (RemoteFault | CheckedTransfer.ContentChanged | FileSystemException e) {
      throw e;
    } catch (IOException e) {
      throw System.nanoTime() - deadline > 0 || e instanceof SocketTimeoutException
          ? RemoteFault.silent()
          : faultFor(e);
    } finally {
      alarm.cancel(false);
    }
  }

  private HttpURLConnection open(String method, String path, int millis) throws IOException {
    HttpURLConnection connection = endpoint.network().open(URI.create(base + path), millis);
    if (sockets != null && connection instanceof HttpsURLConnection secure) {
      secure.setSSLSocketFactory(sockets);
    }
    connection.setRequestMethod(method);
    // A redirect would take the credentials elsewhere.
    connection.setInstanceFollowRedirects(false);
    connection.setRequestProperty("Accept", "*/*");
    connection.setRequestProperty("Content-Type", "application/octet-stream");
    endpoint.login().allHeaders().forEach(connection::setRequestProperty);
    return connection;
  }

  private static boolean succeeded(String method, HttpURLConnection connection) throws IOException {
    int status = connection.getResponseCode();
    if (status / 100 == 2) {
      return true;
    }
    InputStream rest = connection.getErrorStream();
    if (rest != null) {
      rest.close();
    }
    // Some servers do not know HEAD.
    if (status == HttpURLConnection.HTTP_NOT_FOUND
        || (method.equals("HEAD")
            && (status == HttpURLConnection.HTTP_BAD_METHOD
                || status == HttpURLConnection.HTTP_NOT_IMPLEMENTED))) {
      return false;
    }
    throw faultFor(status);
  }

  private static RemoteFault faultFor(int status) {
    return switch (status) {
      case 401, 403 -> RemoteFault.refusedLogin("HTTP " + status);
      case 407 ->
          new RemoteFault(
              "is behind a proxy that refused the login; check its <proxy> in settings.xml");
      case 413, 507 ->
          new RemoteFault("is out of space, or takes no blob of this size (HTTP " + status + ")");
      default ->
          new RemoteFault(
              status >= 500 || status == 429 ? RemoteFault.Kind.PASSING : RemoteFault.Kind.LASTING,
              "answered HTTP " + status);
    };
  }

  private static RemoteFault faultFor(IOException cause) {
    if (cause instanceof SSLHandshakeException) {
      return RemoteFault.failedHandshake(cause);
    }
    return new RemoteFault(
        RemoteFault.Kind.PASSING,
        (cause instanceof ConnectException || cause instanceof UnknownHostException
                ? "cannot be reached ("
                : "dropped a transfer (")
            + SandboxException.describe(cause)
            + ")");
  }

  private static SSLSocketFactory sockets(Endpoint endpoint) {
    try {
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(Tls.identity(endpoint.login()), Tls.trust(endpoint), null);
      return context.getSocketFactory();
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("every JDK has TLS", e);
    }
  }

  private static ScheduledThreadPoolExecutor watchdog() {
    ScheduledThreadPoolExecutor executor =
        new ScheduledThreadPoolExecutor(
            1,
            work -> {
              Thread thread = new Thread(work, "sandbox-watchdog");
              thread.setDaemon(true);
              return thread;
            });
    executor.setRemoveOnCancelPolicy(true);
    // A daemon goes on long after the build.
    executor.setKeepAliveTime(1000, MILLISECONDS);
    executor.allowCoreThreadTimeOut(true);
    return executor;
  }

  private static final class Timed extends FilterInputStream {
    private final long deadline;

    Timed(InputStream in, long deadline) {
      super(in);
      this.deadline = deadline;
    }

    @Override
    public int read(byte[] bytes, int offset, int length) throws IOException {
      if (System.nanoTime() - deadline > 0) {
        throw new SocketTimeoutException();
      }
      return in.read(bytes, offset, length);
    }
  }
}
