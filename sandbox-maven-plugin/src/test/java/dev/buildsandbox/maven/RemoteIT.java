package dev.buildsandbox.maven;

import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.testing.Needs;
import dev.buildsandbox.core.testing.Servers;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A team's builds, against Bazel's worker and against nginx with TLS and a password. */
@Tag("slow")
class RemoteIT {
  private static final int GRPC = Servers.freePort();
  private static final int HTTPS = Servers.freePort();
  @TempDir static Path shared;
  private static Servers servers;
  @TempDir Path temp;

  @BeforeEach
  void startOnce() throws IOException {
    if (servers == null) {
      start();
    }
  }

  private static void start() throws IOException {
    servers = new Servers(shared);
    servers.startWorker(GRPC, Servers.freePort());
    servers.makeCertificates();
    servers.startNginx(
        Map.of(
            HTTPS,
            "listen PORT ssl; ssl_certificate ../server.pem; ssl_certificate_key ../server.key; auth_basic cache; auth_basic_user_file ../users; if ($http_x_team != planted-team) { return 403; }"));
  }

  @AfterAll
  static void stop() {
    if (servers != null) {
      servers.close();
    }
  }

  private UserProject machine(String name, String server) throws IOException {
    UserProject project = UserProject.example(temp.resolve(name), "protoc", "checkout");
    project.write(
        "../settings.xml",
        Files.readString(Path.of(System.getProperty("test.settings")))
            .replaceFirst(
                "<profiles>",
                Matcher.quoteReplacement(
                    "<servers><server><id>cache</id><username>ci</username><password>${env.CACHE_LOGIN}</password><configuration><httpHeaders><property><name>X-Team</name><value>planted-team</value></property></httpHeaders></configuration></server></servers><profiles>")));
    project.write(
        ".mvn/sandbox.properties",
        "sandbox.remote.cache="
            + server
            + "\nsandbox.remote.serverId=cache\nsandbox.remote.caCertificate="
            + shared.resolve("ca.pem"));
    project.environment.put("CACHE_LOGIN", "planted-password");
    return project;
  }

  @ParameterizedTest
  @ValueSource(strings = {"grpc", "https"})
  void protocIsBuiltOnOneMachineAndRestoredOnAnother(String protocol) throws IOException {
    String server = protocol + "://127.0.0.1:" + (protocol.equals("grpc") ? GRPC : HTTPS);
    assertThat(
            machine("ci", server)
                .succeeds("-s", "../settings.xml", "generate-sources", "-Dsandbox.remote.upload"))
        .contains("protoc: executed")
        .doesNotContain("the remote");
    UserProject laptop = machine("laptop", server);
    String log =
        laptop.succeeds(
            "-s",
            "../settings.xml",
            "sandbox:doctor",
            "sandbox:explain",
            "compile",
            "sandbox:report");
    assertThat(log)
        .contains(
            "works; it is only read",
            "would be restored from the remote cache",
            "protoc: from-remote")
        .containsPattern("from-remote +1")
        .doesNotContain("planted");
    assertThat(
            laptop
                .sh(
                    "grep -l from-remote target/sandbox-report/*; grep -rla planted . ../home || true")
                .lines())
        .hasSize(2);

    laptop.environment.put("MAVEN_OPTS", "-Xlog:class+load:file=../classes.log");
    assertThat(laptop.succeeds("-s", "../settings.xml", "generate-sources"))
        .contains("protoc: up-to-date");
    assertThat(laptop.read("../classes.log"))
        .doesNotContain("dev.buildsandbox.remote.", "io.grpc", "com.google.protobuf");
  }

  @Test
  void aPasswordFromAVariableDoesNotReachACommand() throws IOException {
    UserProject project =
        machine("ci", "https://127.0.0.1:" + HTTPS).action(UserProject.shell("env"));
    assertThat(project.succeeds("-s", "../settings.xml", "validate"))
        .contains("LC_ALL=")
        .doesNotContain("planted");
  }

  @Test
  void anEncryptedPasswordIsDecrypted() throws IOException {
    UserProject project = machine("ci", "https://127.0.0.1:" + HTTPS);
    // Maven 4 reads what Maven 3 has encrypted, but has lost these options.
    List<String> tested = project.launcher;
    project.launcher = List.of(Needs.tool("mvn").toString());
    UnaryOperator<String> encrypted =
        output -> output.substring(output.indexOf('{'), output.indexOf('}') + 1);
    project.write(
        "../security.xml",
        "<settingsSecurity><master>"
            + encrypted.apply(project.succeeds("--encrypt-master-password", "master"))
            + "</master></settingsSecurity>");
    project.environment.merge("MAVEN_OPTS", " -Dsettings.security=../security.xml", String::concat);
    project.environment.put(
        "CACHE_LOGIN", encrypted.apply(project.succeeds("--encrypt-password", "planted-password")));
    project.launcher = tested;
    assertThat(project.succeeds("-s", "../settings.xml", "sandbox:doctor"))
        .contains("works; it is only read");
  }

  @Test
  void aToolFromTheRepositoryRunsOnTheWorker() throws IOException {
    String log =
        machine("ci", "")
            .succeeds(
                "-s",
                "../settings.xml",
                "compile",
                "-Dsandbox.remote.executor=grpc://127.0.0.1:" + GRPC);
    assertThat(log).contains("protoc: executed", "1 ran on the remote executor");
  }

  @Test
  void modulesRunOnTheWorkerSideBySide() {
    UserProject project = new UserProject(temp, "project");
    // Each waits for the other, in a directory that the worker shares with this test.
    String meet =
        "touch "
            + temp
            + "/${project.artifactId}.here; until [ -e "
            + temp
            + "/a.here -a -e "
            + temp
            + "/b.here ]; do sleep 0.05; done; echo met > target/out";
    String plugin =
        UserProject.plugin(
            UserProject.SANDBOX,
            UserProject.execution(
                "step",
                "validate",
                "exec",
                UserProject.shell(meet)
                    + "<outputs><output>target/out</output></outputs><timeout>60000</timeout>"));
    project.write(
        "pom.xml",
        UserProject.pom(
            "root",
            "<packaging>pom</packaging><modules><module>a</module><module>b</module></modules>",
            ""));
    Stream.of("a", "b")
        .forEach(
            name ->
                project.write(
                    name + "/pom.xml",
                    UserProject.pom(name, "<packaging>pom</packaging>", plugin)));
    project.succeeds("validate", "-T", "2", "-Dsandbox.remote.executor=grpc://127.0.0.1:" + GRPC);
    assertThat(project.read("a/target/sandbox/step.json") + project.read("b/target/out"))
        .contains("\"isolation\": \"remote\"")
        .endsWith("met\n");
  }
}
