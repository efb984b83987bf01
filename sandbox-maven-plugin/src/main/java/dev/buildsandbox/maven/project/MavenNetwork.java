package dev.buildsandbox.maven.project;

import static java.util.Objects.requireNonNullElse;

import dev.buildsandbox.core.env.Network;
import java.net.URI;
import org.apache.maven.execution.MavenSession;
import org.eclipse.aether.repository.AuthenticationContext;
import org.eclipse.aether.repository.Proxy;
import org.eclipse.aether.repository.RemoteRepository;
import org.jspecify.annotations.Nullable;

/** The network as {@code settings.xml} and {@code -o} describe it. */
final class MavenNetwork implements Network {

  private final MavenSession session;

  MavenNetwork(MavenSession session) {
    this.session = session;
  }

  @Override
  public boolean isOffline() {
    return session.isOffline();
  }

  @Override
  public @Nullable ProxyServer proxyFor(URI target) {
    boolean secure = target.getScheme().endsWith("s");
    RemoteRepository asRepository =
        new RemoteRepository.Builder(
                "sandbox", "default", (secure ? "https://" : "http://") + target.getHost())
            .build();
    Proxy proxy = session.getRepositorySession().getProxySelector().getProxy(asRepository);
    if (proxy == null) {
      return null;
    }
    try (AuthenticationContext login =
        AuthenticationContext.forProxy(
            session.getRepositorySession(),
            new RemoteRepository.Builder(asRepository).setProxy(proxy).build())) {
      return new ProxyServer(
          proxy.getHost(),
          proxy.getPort(),
          login == null ? "" : requireNonNullElse(login.get(AuthenticationContext.USERNAME), ""),
          login == null ? "" : requireNonNullElse(login.get(AuthenticationContext.PASSWORD), ""));
    }
  }
}
