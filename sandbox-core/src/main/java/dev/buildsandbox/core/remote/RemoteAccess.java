package dev.buildsandbox.core.remote;

import java.io.IOException;

/** How the build tool supplies logins, and the module with the clients. */
public interface RemoteAccess {
  Login login(String serverId);

  /** Over gRPC, the store is a {@link RemoteExecutor} too. */
  RemoteStore connect(Endpoint endpoint) throws IOException;
}
