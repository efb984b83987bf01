package dev.buildsandbox.remote;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.FAILED;
import static dev.buildsandbox.core.manifest.Outcome.FROM_REMOTE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Workers;
import dev.buildsandbox.core.remote.Blob;
import dev.buildsandbox.core.remote.Login;
import dev.buildsandbox.core.testing.Project;
import dev.buildsandbox.core.testing.Servers;
import dev.buildsandbox.remote.api.Reapi;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.zip.CRC32;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Whatever a server does, the build is right and there is one warning. */
@Tag("slow")
class HttpFaultsTest {
  private static final String SCRIPT = "seq 100000 > target/out/large; echo right > target/out/a";
  private final Map<String, byte[]> files = new ConcurrentHashMap<>();
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private volatile String fault = "";
  private HttpServer server;
  @TempDir Path temp;

  @BeforeEach
  void start() throws IOException {
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.setExecutor(threads);
    server.createContext("/", this::serve);
    server.start();
  }

  @AfterEach
  void stop() {
    server.stop(0);
    threads.shutdownNow();
  }

  private void serve(HttpExchange exchange) throws IOException {
    try (exchange) {
      byte[] sent = exchange.getRequestBody().readAllBytes();
      String path = exchange.getRequestURI().getPath();
      byte[] body = fault.equals("page") ? "<html>Sign in</html>".getBytes(UTF_8) : files.get(path);
      boolean put = exchange.getRequestMethod().equals("PUT");
      if (fault.equals("silent")) {
        Workers.pause(30_000);
      }
      if (put && !fault.equals("507")) {
        files.putIfAbsent(path, sent);
      }
      int status =
          (fault.matches("\\d+") && (put || !fault.equals("507")))
              ? Integer.parseInt(fault)
              : (put || body != null) ? 200 : 404;
      boolean hasBody = status == 200 && exchange.getRequestMethod().equals("GET");
      exchange.sendResponseHeaders(status, hasBody ? body.length : -1);
      if (hasBody) {
        send(body.clone(), exchange.getResponseBody());
      }
    }
  }

  private void send(byte[] body, OutputStream out) throws IOException {
    boolean large = body.length > 100_000;
    if (large && fault.equals("wrong")) {
      body[5]++;
    }
    for (int at = 0; large && fault.equals("slow"); at++) {
      out.write(body[at]);
      out.flush();
      Workers.pause(100);
    }
    out.write(body, 0, (large && fault.equals("cut")) ? 1000 : body.length);
  }

  private Project machine(String name) {
    return Machines.machine(
        temp,
        name,
        SCRIPT,
        "http://127.0.0.1:" + server.getAddress().getPort() + "/team",
        Login.NONE);
  }

  @ParameterizedTest
  @CsvSource({
    "silent,did not answer",
    "slow,did not answer",
    "cut,dropped a transfer",
    "wrong,does not match its digest",
    "page,not a cache entry",
    "401,refused the login",
    "302,answered HTTP 302",
    "503,answered HTTP 503",
    "507,out of space",
    "down,cannot be reached"
  })
  void aFault(String kind, String warning) {
    if (!kind.equals("507")) {
      machine("first").expect(EXECUTED);
    }
    fault = kind;
    Project project = machine("second");
    if (kind.equals("down")) {
      project.settings.put("sandbox.remote.cache", "http://127.0.0.1:" + Servers.freePort());
    }
    project.settings.put("sandbox.remote.timeout", kind.startsWith("s") ? "1" : "20");
    project.expect(EXECUTED);
    assertThat(project.read("target/out/a")).isEqualTo("right\n");
    assertThat(project.console.warnings).singleElement().asString().contains(warning);
  }

  @Test
  void anEntryThatNamesAPathOutsideTheOutputs() throws IOException {
    machine("first").expect(EXECUTED);
    for (String path : List.copyOf(files.keySet())) {
      Blob original =
          path.contains("/ac/")
              ? EntryAction.documentIn(Reapi.ActionResult.parseFrom(files.get(path)))
              : null;
      if (original == null) {
        continue;
      }
      String rows =
          new String(files.get("/team/cas/" + original.digest().hex()), UTF_8)
              .replace("target/out/a", "src/in.txt")
              .replaceFirst("crc32.*\n", "");
      CRC32 checksum = new CRC32();
      checksum.update(rows.getBytes(UTF_8));
      byte[] forged =
          (rows + "crc32\t" + Long.toHexString(checksum.getValue()) + "\n").getBytes(UTF_8);
      files.put("/team/cas/" + Digest.of(forged).hex(), forged);
      files.put(
          path,
          Reapi.ActionResult.newBuilder()
              .addOutputFiles(
                  Reapi.FileNode.newBuilder()
                      .setName("entry")
                      .setDigest(Messages.toDigest(Blob.of(forged))))
              .build()
              .toByteArray());
    }
    Project project = machine("second");
    project.expect(EXECUTED);
    assertThat(project.console.warnings)
        .singleElement()
        .asString()
        .contains("a path outside the declared outputs");
    assertThat(project.read("src/in.txt")).isEqualTo("one\n");
  }

  @ParameterizedTest
  @ValueSource(strings = {"https://ci:planted@127.0.0.1", "ftp://127.0.0.1", "127.0.0.1:8080"})
  void aBadAddressIsAnErrorThatDoesNotRepeatIt(String address) {
    assertThat(Machines.machine(temp, "first", SCRIPT, address, Login.NONE).failure())
        .contains("sandbox.remote.cache")
        .doesNotContain("planted");
  }

  /** This server keeps the first content of each entry. */
  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aRefutedResultIsWithdrawnFromTheServerOnlyByABuildThatMayUpload(boolean mayUpload) {
    String script =
        "[ ! -e '%s' ]; echo right > target/out/a".formatted(temp.resolve("runs/broken"));
    machine("first").script(script).expect(EXECUTED);
    Project nightly = machine("nightly").script(script).write("../runs/broken", "");
    nightly.settings.putAll(
        Map.of("sandbox.force", "true", "sandbox.remote.upload", "" + mayUpload));
    nightly.expect(FAILED);
    assertThat(nightly.console.messages())
        .contains(
            mayUpload ? "no later build will get it" : "the remote cache still gives it to others");

    nightly.settings.remove("sandbox.force");
    nightly.sh("rm -rf ../nightly-home/actions");
    nightly.expect(FAILED, "withdrawn");
    machine("next").script(script).expect(mayUpload ? FAILED : FROM_REMOTE);

    nightly.sh("rm ../runs/broken");
    machine("mended").script(script).expect(mayUpload ? EXECUTED : FROM_REMOTE);
    machine("last").script(script).expect(FROM_REMOTE);
  }
}
