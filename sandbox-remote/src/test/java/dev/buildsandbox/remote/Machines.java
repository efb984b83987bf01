package dev.buildsandbox.remote;

import dev.buildsandbox.core.remote.Endpoint;
import dev.buildsandbox.core.remote.Login;
import dev.buildsandbox.core.remote.RemoteAccess;
import dev.buildsandbox.core.remote.RemoteStore;
import dev.buildsandbox.core.testing.Project;
import java.nio.file.Path;
import java.util.Map;

/** Checkouts that share nothing but a server. */
final class Machines {
  private Machines() {}

  static Project machine(Path temp, String name, String script, String server, Login login) {
    Project project =
        new Project(temp, name)
            .script(script)
            .rules("allow A|B|NOISE")
            .set("A", "1")
            .set("B", "1")
            .set("NOISE", name);
    project.settings.putAll(
        Map.of(
            "sandbox.home",
            temp.resolve(name + "-home").toString(),
            "sandbox.remote.cache",
            server,
            "sandbox.remote.upload",
            "true",
            "sandbox.remote.serverId",
            "cache"));
    project.remoteAccess =
        new RemoteAccess() {
          @Override
          public Login login(String serverId) {
            return login;
          }

          @Override
          public RemoteStore connect(Endpoint endpoint) {
            return Clients.connect(endpoint);
          }
        };
    return project;
  }

  static Project client(Path temp, String name, String script, String executor) {
    Project project = machine(temp, name, script, "", Login.NONE);
    project.settings.put("sandbox.remote.executor", executor);
    return project;
  }
}
