package dev.buildsandbox.remote;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.FROM_CACHE;
import static dev.buildsandbox.core.manifest.Outcome.FROM_REMOTE;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.env.Network;
import dev.buildsandbox.core.env.ProxyLogin;
import dev.buildsandbox.core.key.Reason;
import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.manifest.Outcome;
import dev.buildsandbox.core.remote.Login;
import dev.buildsandbox.core.testing.Project;
import dev.buildsandbox.core.testing.Servers;
import dev.buildsandbox.core.testing.Shell;
import dev.buildsandbox.core.trace.Evidence;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Against Bazel's own worker, and nginx. */
@Tag("slow")
class RealServersTest {
  private static final String SCRIPT =
      "cd target/out; if [ $A = 2 ]; then echo $B; fi > a; seq 900000 > large; for i in $(seq 30); do echo $i > $i; done; mkdir empty; ln -s a link; : > zero; chmod +x 1; echo logged";
  private static final String LIST =
      "cd target/out; find . -printf '%p %y %m %l\\n' | sort; cat a large | cksum";
  private static final Map<String, Integer> PORTS =
      Stream.of("grpc", "http", "plain", "https", "mutual", "grpcs")
          .collect(Collectors.toMap(name -> name, name -> Servers.freePort()));
  @TempDir static Path shared;
  private static Servers servers;
  @TempDir Path temp;

  @BeforeEach
  void startOnce() throws IOException {
    if (servers == null) {
      start();
    }
  }

  @ParameterizedTest
  @CsvSource({
    "out,FROM_REMOTE",
    "pom.xml,EXECUTED",
    "lib/pom.xml,EXECUTED",
    ".mvn/jvm.config,EXECUTED"
  })
  void aStepWithoutDeclarationsIsSharedUnlessItWritesTheBuildsOwnFiles(
      String file, Outcome outcome) {
    Project project =
        Machines.machine(
            temp, "checkout", "true", "http://127.0.0.1:" + PORTS.get("plain"), Login.NONE);
    project.inferred(
                "[ -e key ] || echo k > key; mkdir -p $(dirname "
                    + file
                    + "); cat src/in.txt > "
                    + file)
            .inputs =
        List.of();
    project.expect(EXECUTED);
    project.sh("rm -rf key lib .mvn target ../checkout-home " + file);
    project.expect(outcome);
    assertThat(project.read("key") + project.read(file)).isEqualTo("k\none\n");
  }

  private static void start() throws IOException {
    servers = new Servers(shared);
    servers.startWorker(PORTS.get("grpc"), PORTS.get("http"));
    servers.makeCertificates();
    String tls = "ssl_certificate ../server.pem; ssl_certificate_key ../server.key; ";
    String password = "auth_basic cache; auth_basic_user_file ../users; ";
    String certificate = "ssl_client_certificate ../ca.pem; ssl_verify_client on; ";
    servers.startNginx(
        Map.of(
            PORTS.get("plain"),
            "listen PORT;",
            PORTS.get("https"),
            "listen PORT ssl; " + tls + password,
            PORTS.get("mutual"),
            "listen PORT ssl; "
                + tls
                + certificate
                + "if ($http_x_api_key != planted-key) { return 403; }",
            PORTS.get("grpcs"),
            "listen PORT ssl http2; ignore_invalid_headers off; "
                + tls
                + certificate
                + password
                + "location / { grpc_pass 127.0.0.1:"
                + PORTS.get("grpc")
                + "; }"));
  }

  @AfterAll
  static void stop() {
    if (servers != null) {
      servers.close();
    }
  }

  private static String address(String name) {
    return name.replace("plain", "http").replace("mutual", "https")
        + "://127.0.0.1:"
        + PORTS.get(name);
  }

  private static Login login(String server, String password) {
    return server.equals("mutual")
        ? new Login(
            "",
            "",
            Map.of("X-Api-Key", password.replace("password", "key")),
            null,
            shared.resolve("client.p12"),
            "open-sesame")
        : new Login(
            "ci",
            password,
            Map.of(),
            shared.resolve("client.pem"),
            shared.resolve("client.key"),
            "");
  }

  private Project machine(String name, String server) {
    Project project =
        Machines.machine(temp, name, SCRIPT, address(server), login(server, "planted-password"))
            .observed();
    project.settings.put("sandbox.remote.caCertificate", shared.resolve("ca.pem").toString());
    return project;
  }

  private Project client(String name, String script) {
    return Machines.client(temp, name, script, address("grpc"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"grpc", "http", "plain", "https", "mutual", "grpcs"})
  void aSecondMachineRestoresWhatTheFirstBuilt(String server) {
    Project first = machine("first", server);
    first.expect(EXECUTED);
    assertThat(first.console.warnings).isEmpty();
    Project second = machine("second", server).set("B", "unread");
    second.expect(FROM_REMOTE, "first-run");
    assertThat(second.sh(LIST)).isEqualTo(first.sh(LIST));
    assertThat(second.console.output()).isEqualTo("logged\n");
    second.remoteAccess = null;
    second.expect(UP_TO_DATE);
    second.sh("rm -r target");
    second.expect(FROM_CACHE);
    assertThat(second.sh("grep -rla planted .. || true")).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"grpc", "plain"})
  void aRunThatConsumedMoreExtendsTheChain(String server) {
    Project writer = machine("writer", server);
    writer.expect(EXECUTED);
    writer.set("A", "2").set("B", "private-value").expect(EXECUTED);
    writer.set("B", "y").expect(EXECUTED);
    Project reader = machine("reader", server).set("A", "2");
    reader.settings.remove("sandbox.remote.upload");
    for (String value : List.of("private-value", "y")) {
      reader.set("B", value).expect(FROM_REMOTE);
      assertThat(reader.read("target/out/a")).isEqualTo(value + "\n");
    }
    reader.set("A", "1").expect(FROM_REMOTE);
    reader.set("A", "2").set("B", "z").expect(EXECUTED);
    writer.set("B", "z").expect(EXECUTED);
    assertThat(
            Shell.run(
                shared,
                "grep -rla private-value nginx/data worker/cas | xargs -r wc -c | grep -v -e ' *14 ' -e total || true"))
        .as("a value is in outputs only")
        .isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"https", "mutual", "grpcs"})
  void aRefusedLoginOrAnUnknownAuthorityIsNamed(String server) {
    Project project = machine("first", server);
    project.remoteAccess =
        Machines.machine(temp, "first", SCRIPT, "", login(server, "wrong-password")).remoteAccess;
    project.expect(EXECUTED);
    assertThat(project.console.warnings)
        .singleElement()
        .asString()
        .contains("refused the login")
        .doesNotContain("wrong-");
    Project other = machine("second", server);
    other.settings.remove("sandbox.remote.caCertificate");
    other.expect(EXECUTED);
    assertThat(other.console.warnings)
        .singleElement()
        .asString()
        .contains("TLS handshake", "sandbox.remote.caCertificate");
  }

  @Test
  void anEvictedBlobIsAMissAndIsUploadedAgain() {
    machine("first", "plain").expect(EXECUTED);
    Shell.run(shared, "find nginx/data -size +1M -delete");
    Project second = machine("second", "plain");
    second.expect(EXECUTED);
    assertThat(second.console.warnings).singleElement().asString().contains("evicted");
    machine("third", "plain").expect(FROM_REMOTE);
  }

  @ParameterizedTest
  @ValueSource(strings = {"grpc", "plain", "https"})
  void aProxyIsUsed(String server) throws IOException {
    try (LoopbackProxy proxy = new LoopbackProxy(PORTS.get(server))) {
      Project project = machine("first", server);
      project.connectivity =
          new Network() {
            @Override
            public ProxyServer proxyFor(URI target) {
              return new ProxyServer("127.0.0.1", proxy.port(), "user", "proxy-password");
            }
          };
      project.expect(EXECUTED);
      assertThat(project.console.warnings).isEmpty();
      assertThat(proxy.requests)
          .isNotEmpty()
          .allMatch(request -> request.contains("127.0.0.1:" + PORTS.get(server)));
      if (!server.equals("https")) {
        assertThat(proxy.requests.get(0)).contains(ProxyLogin.basic("user", "proxy-password"));
      }
    }
  }

  @Test
  void aShellActionRunsOnTheWorker() {
    Project project = client("first", "");
    project.module = "app";
    project.write(
        "app/src/gen.sh",
        "#!/bin/sh\ncat \"$1\" ../api/link > $TMPDIR/t; cd target/out; mv $TMPDIR/t a; echo $A >> a; pwd > ../where; mkdir -p d/empty; echo > d/é; chmod +x d/é; echo out; echo err >&2");
    project
        .write("api/schema", "schema\n")
        .sh("chmod +x app/src/gen.sh; ln -s schema api/link; seq 900000 > api/large");
    project.executable = "src/gen.sh";
    project.arguments = List.of(project.root + "/api/schema");
    project.inputs = List.of("../api");
    project.outputs = List.of("target/out/", "target/where");
    project.writable = List.of();
    Manifest manifest = project.build();
    assertThat(project.console.warnings).isEmpty();
    assertThat(manifest.summary() + manifest.error()).startsWith("executed");
    assertThat(manifest.definition().isolation()).isEqualTo("remote");
    assertThat(manifest.effects().environment())
        .allMatch(variable -> variable.evidence() == Evidence.ASSUMED);
    assertThat(project.read("app/target/where")).startsWith(shared + "/worker/work");
    assertThat(project.sh("cd app/target/out; cat a; test -x d/é; test -d d/empty"))
        .isEqualTo("schema\nschema\n1\n");
    assertThat(project.console.output()).isEqualTo("out\nerr\n");
    project.expect(UP_TO_DATE);
    project.settings.put("sandbox.home", temp.resolve("another-home").toString());
    project.expect(FROM_REMOTE);
    project.settings.put("sandbox.remote.platform.pool", "large");
    assertThat(project.build().reasons())
        .containsExactly(new Reason(Reason.Kind.SETTINGS_CHANGED, "platform pool"));
  }

  @Test
  void aRemoteFailureOrTimeOutFailsTheBuild() {
    Project project = client("first", "echo the cause; exit 3");
    project.writable = List.of();
    assertThat(project.failure()).startsWith("exit code 3 on the remote executor");
    assertThat(project.console.output()).isEqualTo("the cause\n");
    project.arguments = List.of("-c", "exec sleep 20");
    project.timeout = 1000;
    assertThat(project.failure()).contains("timed out");
  }

  @Test
  void anActionWithASecretStaysHere() {
    Project project = client("first", "true").rules("secret TOKEN");
    project.writable = List.of();
    project.arguments = List.of("-c", "true");
    assertThat(project.build().definition().isolation()).isNotEqualTo("remote");
    assertThat(project.console.infos)
        .containsExactly("stays on this machine, because it has a secret.");
    project.rules("allow CI_TOKEN").set("CI_TOKEN", "x").build();
    assertThat(project.console.infos)
        .singleElement()
        .asString()
        .contains("stays on this machine", "CI_TOKEN");
  }
}
