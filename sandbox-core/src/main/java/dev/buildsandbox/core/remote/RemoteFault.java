package dev.buildsandbox.core.remote;

import java.io.IOException;

/** A remote server has failed. The message is a clause that can follow the server's name. */
public final class RemoteFault extends IOException {
  /** What went wrong, as far as it decides what to do next. */
  public enum Kind {
    /** Worth another try. */
    PASSING,
    /** The time is up, and another try would only cost as much again. */
    SILENT,
    /** The server works, and has lost a blob that it named. */
    EVICTED,
    LASTING
  }

  private final Kind kind;

  public RemoteFault(Kind kind, String message) {
    super(message);
    this.kind = kind;
  }

  public RemoteFault(String message) {
    this(Kind.LASTING, message);
  }

  public static RemoteFault failedHandshake(Throwable cause) {
    return new RemoteFault(
        "failed the TLS handshake (%s); check sandbox.remote.caCertificate and the client certificate"
            .formatted(cause.getMessage()));
  }

  public static boolean is(IOException cause, Kind kind) {
    return cause instanceof RemoteFault fault && fault.kind == kind;
  }

  public static RemoteFault evicted(Blob blob) {
    return new RemoteFault(
        Kind.EVICTED,
        "has evicted the blob " + blob.digest().abbreviated() + ", which a result needs");
  }

  public static RemoteFault refusedLogin(String answer) {
    return new RemoteFault(
        "refused the login ("
            + answer
            + "); check sandbox.remote.serverId and its <server> in settings.xml");
  }

  public static RemoteFault silent() {
    return new RemoteFault(Kind.SILENT, "did not answer in time (see sandbox.remote.timeout)");
  }

  public static RemoteFault wrong(String what) {
    return new RemoteFault("returned " + what);
  }

  public Kind kind() {
    return kind;
  }
}
