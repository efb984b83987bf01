package dev.buildsandbox.remote;

import dev.buildsandbox.core.remote.Endpoint;
import dev.buildsandbox.core.remote.RemoteStore;

/** The way in. The plugin calls it by name. */
public final class Clients {
  private Clients() {}

  public static RemoteStore connect(Endpoint endpoint) {
    return endpoint.uri().getScheme().startsWith("http")
        ? new HttpStore(new HttpCalls(endpoint), endpoint)
        : new GrpcClient(new GrpcChannel(endpoint));
  }
}
