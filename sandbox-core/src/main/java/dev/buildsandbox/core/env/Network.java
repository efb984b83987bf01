package dev.buildsandbox.core.env;

import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.URI;
import org.jspecify.annotations.Nullable;

/** How the build reaches other machines. */
public interface Network {

  /** An HTTP proxy; the user is empty if it needs no login. */
  record ProxyServer(String host, int port, String user, String password) {
    public InetSocketAddress address() {
      return new InetSocketAddress(host, port);
    }

    @Override
    public String toString() {
      return host + ":" + port;
    }
  }

  default boolean isOffline() {
    return false;
  }

  default @Nullable ProxyServer proxyFor(URI target) {
    return null;
  }

  /** A connection that goes through the proxy, if there is one. */
  default HttpURLConnection open(URI target, int timeoutMillis) throws IOException {
    ProxyServer proxy = proxyFor(target);
    HttpURLConnection connection =
        (HttpURLConnection)
            (proxy == null
                ? target.toURL().openConnection()
                : target.toURL().openConnection(new Proxy(Proxy.Type.HTTP, proxy.address())));
    if (proxy != null && !proxy.user().isEmpty()) {
      ProxyLogin.apply(proxy, target, connection);
    }
    connection.setConnectTimeout(timeoutMillis);
    connection.setReadTimeout(timeoutMillis);
    return connection;
  }
}
