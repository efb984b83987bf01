package dev.buildsandbox.maven.project;

import static java.util.Objects.requireNonNullElse;

import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.remote.Endpoint;
import dev.buildsandbox.core.remote.Login;
import dev.buildsandbox.core.remote.RemoteAccess;
import dev.buildsandbox.core.remote.RemoteStore;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.model.Dependency;
import org.apache.maven.project.MavenProject;

/** Fetches and loads sandbox-remote when a server is first needed, and not before. */
final class MavenRemotes implements RemoteAccess {

  private static final String CORE = "dev.buildsandbox.core.";

  /**
   * A daemon loads the clients once, since their classes hold threads and cannot be unloaded at
   * will.
   */
  private static final Map<String, ClassLoader> LOADERS = new ConcurrentHashMap<>();

  private final MavenSession session;
  private final MavenProject project;

  MavenRemotes(MavenSession session, MavenProject project) {
    this.session = session;
    this.project = project;
  }

  @Override
  public Login login(String serverId) {
    return new ServerEntry(session, serverId).toLogin();
  }

  @Override
  public RemoteStore connect(Endpoint endpoint) throws IOException {
    ClassLoader clients = load();
    try {
      return (RemoteStore)
          clients
              .loadClass("dev.buildsandbox.remote.Clients")
              .getMethod("connect", Endpoint.class)
              .invoke(null, endpoint);
    } catch (ReflectiveOperationException e) {
      if (e.getCause() instanceof SandboxException mistake) {
        throw mistake;
      }
      throw new IOException("its client did not start: " + requireNonNullElse(e.getCause(), e), e);
    }
  }

  private ClassLoader load() throws IOException {
    Dependency module = new Dependency();
    module.setGroupId(ConfiguredStep.GROUP);
    module.setArtifactId("sandbox-remote");
    module.setVersion(Release.version());
    List<URL> jars = new ArrayList<>();
    try {
      for (Path jar : new Artifacts(session, project).withDependencies(List.of(module))) {
        jars.add(jar.toUri().toURL());
      }
    } catch (SandboxException e) {
      throw new IOException("its client could not be fetched: " + e.getMessage(), e);
    }
    return LOADERS.computeIfAbsent(jars.toString(), key -> loaderOf(jars));
  }

  private static ClassLoader loaderOf(List<URL> jars) {
    // Only the core is shared, so that nothing else on the plugin's classpath can clash with gRPC.
    return new URLClassLoader(jars.toArray(new URL[0]), ClassLoader.getPlatformClassLoader()) {
      @Override
      protected Class<?> findClass(String name) throws ClassNotFoundException {
        return name.startsWith(CORE)
            ? RemoteStore.class.getClassLoader().loadClass(name)
            : super.findClass(name);
      }
    };
  }
}
