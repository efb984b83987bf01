package dev.buildsandbox.core.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Real cache servers on loopback. Each is a child process, ended by its handle. */
public final class Servers implements AutoCloseable {
  private final Path directory;
  private final List<Process> processes = new ArrayList<>();

  /** Not for use in BeforeAll: Surefire does not report a skip that happens there. */
  public Servers(Path directory) {
    Needs.that(
        Files.isDirectory(Path.of("/usr/src/bazel-bootstrap")),
        "the packages bazel-bootstrap and bazel-bootstrap-source");
    Needs.tool("nginx");
    Needs.tool("openssl");
    this.directory = directory;
  }

  public static int freePort() {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Bazel's own worker: a cache and an executor over gRPC, and a cache over HTTP. */
  public void startWorker(int grpcPort, int httpPort) throws IOException {
    start(
        List.of(grpcPort, httpPort),
        "sh",
        Path.of(Files.isDirectory(Path.of(".ci")) ? "." : "..", ".ci/bazel-worker")
            .toAbsolutePath()
            .toString(),
        directory.resolve("worker").toString(),
        "" + grpcPort,
        "" + httpPort);
  }

  /** Each text is the body of a server block, in which PORT is its port. */
  public void startNginx(Map<Integer, String> servers) throws IOException {
    Path prefix = Files.createDirectories(directory.resolve("nginx/data")).getParent();
    StringBuilder config =
        new StringBuilder(
            "daemon off; master_process off; pid pid; events {} http { access_log access.log; root data; dav_methods PUT; create_full_put_path on; client_max_body_size 0;");
    Stream.of("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        .forEach(kind -> config.append(kind).append("_temp_path temp;"));
    servers.forEach(
        (port, body) ->
            config
                .append("server { ")
                .append(body.replace("PORT", "127.0.0.1:" + port))
                .append(" }"));
    Files.writeString(
        prefix.resolve("nginx.conf"),
        (System.getProperty("user.name").equals("root") ? "user root; " : "") + config + "}");
    start(
        servers.keySet(),
        Needs.tool("nginx").toString(),
        "-p",
        prefix.toString(),
        "-c",
        "nginx.conf",
        "-e",
        "stderr");
  }

  /** An authority, and certificates of it for the server and for a client. */
  public Path makeCertificates() {
    Needs.tool("openssl");
    Shell.run(
        directory,
        """
        new='openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2'
        $new -subj /CN=authority -keyout ca.key -out ca.pem
        for name in server client; do
          $new -subj /CN=$name -CA ca.pem -CAkey ca.key -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE -keyout $name.key -out $name.pem
        done
        openssl pkcs12 -export -inkey client.key -in client.pem -passout pass:open-sesame -out client.p12
        echo "ci:$(openssl passwd -apr1 planted-password)" > users
        """);
    return directory;
  }

  private void start(Collection<Integer> ports, String... command) throws IOException {
    Path log = directory.resolve("server-" + processes.size() + ".log");
    Process process =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile()).start();
    processes.add(process);
    Shell.await(
        "the server listens",
        () -> !process.isAlive() || ports.stream().allMatch(Servers::isListening));
    assertThat(process.isAlive()).as(Files.readString(log)).isTrue();
  }

  private static boolean isListening(int port) {
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
      return true;
    } catch (IOException e) {
      return false;
    }
  }

  @Override
  public void close() {
    for (Process process : processes) {
      process.descendants().forEach(ProcessHandle::destroyForcibly);
      process.destroyForcibly().onExit().join();
    }
  }
}
