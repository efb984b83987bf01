package dev.buildsandbox.core.isolation.image;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Json;
import dev.buildsandbox.core.base.Platform;
import dev.buildsandbox.core.env.Source;
import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.step.ImageSpec;
import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.testing.Needs;
import dev.buildsandbox.core.testing.Project;
import dev.buildsandbox.core.trace.Evidence;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** An image replaces the host's root. A bad one is refused whole. */
@Tag("slow")
class ImageTest {
  @TempDir Path temp;
  private Project project;

  @BeforeEach
  void create() {
    project =
        new Project(temp)
            .at(Level.NAMESPACE)
            .script(
                "cat /etc/flavour > target/out/a; id -u; [ ! -e /usr/bin/gcc ]; if touch /etc/x 2>&1; then false; fi");
    project.executable = "sh";
    project.sh(
        "cd ..; mkdir -p root/bin root/etc; cp "
            + Needs.staticBusybox()
            + " root/bin; for t in sh cat id touch ls; do ln -s busybox root/bin/$t; done; echo plain > root/etc/flavour; tar -C root -czf root.tar.gz .");
  }

  private void use(String source, String... setup) {
    project.image = new ImageSpec(temp.resolve(source).toString(), null, List.of(setup));
  }

  @ParameterizedTest
  @ValueSource(strings = {"root", "root.tar.gz"})
  void aRootFileSystemIsKeyedByItsContent(String source) {
    use(source);
    Manifest manifest = project.expect(EXECUTED);
    assertThat(project.console.output()).startsWith("0\n");
    assertThat(manifest.effects().tools()).isEmpty();
    assertThat(Project.variable(manifest, "LANG").evidence()).isEqualTo(Evidence.ASSUMED);
    project.expect(UP_TO_DATE);
    project.sh("cd ..; echo new > root/etc/flavour; tar -C root -czf root.tar.gz .");
    project.expect(EXECUTED, "settings-changed image");
    assertThat(project.read("target/out/a")).isEqualTo("new\n");
  }

  @ParameterizedTest
  @ValueSource(strings = {"oci", "oci.tar", "docker.tar"})
  void layersWhiteoutsAndVariablesApply(String source) throws IOException {
    Needs.tool("umoci");
    project.sh(
        """
        cd ..; umoci init --layout oci; umoci new --image oci:latest
        umoci unpack --rootless --image oci:latest one; cp -a root/. one/rootfs; touch one/rootfs/etc/doomed; umoci repack --image oci:latest one
        umoci unpack --rootless --image oci:latest two; rm two/rootfs/etc/doomed; echo layered > two/rootfs/etc/flavour; umoci repack --image oci:latest two
        umoci config --image oci:latest --config.env FLAVOUR=oci; tar -C oci -cf oci.tar .
        """);
    LayeredImage.IndexOrManifest index =
        Json.read(temp.resolve("oci/index.json"), LayeredImage.IndexOrManifest.class);
    LayeredImage.IndexOrManifest manifest =
        Json.read(
            temp.resolve("oci").resolve(blob(index.manifests().get(0))),
            LayeredImage.IndexOrManifest.class);
    project.write(
        "../docker/manifest.json",
        "[{\"Config\": \""
            + blob(manifest.config())
            + "\", \"Layers\": [\""
            + String.join("\", \"", manifest.layers().stream().map(ImageTest::blob).toList())
            + "\"]}]");
    project.sh("cd ..; cp -r oci/blobs docker; tar -C docker -cf docker.tar .");
    use(source);
    Manifest result =
        project
            .script("[ ! -e /etc/doomed ]; echo $FLAVOUR $(cat /etc/flavour) > target/out/a")
            .rules("allow FLAVOUR")
            .set("FLAVOUR", "host")
            .expect(EXECUTED);
    assertThat(project.read("target/out/a")).isEqualTo("oci layered\n");
    assertThat(Project.variable(result, "FLAVOUR").source()).isEqualTo(Source.IMAGE);
  }

  private static String blob(LayeredImage.Descriptor descriptor) {
    return "blobs/" + descriptor.digest().replace(':', '/');
  }

  @Test
  void theObserverWorksInAnImageWithGlibc() {
    project.sh(
        "cd ..; rm root/bin/sh; cp /bin/dash root/bin/sh; for f in $(ldd /bin/dash | grep -o '/[^ ]*') /lib/*-linux-gnu/libdl.so.2; do cp --parents $f root; done");
    use("root");
    project
        .script("echo $A > target/out/a")
        .rules("allow A|B")
        .set("A", "1")
        .set("B", "1")
        .expect(EXECUTED);
    project.set("B", "2").expect(UP_TO_DATE);
    project.set("A", "2").expect(EXECUTED, "variable-changed A");
  }

  @Test
  void setupRunsOnceOnACopy() {
    use("root", "echo set-up; echo derived > /etc/flavour");
    project.expect(EXECUTED);
    assertThat(project.console.output()).contains("set-up");
    project.write("src/in.txt", "2").expect(EXECUTED);
    assertThat(project.console.output()).doesNotContain("set-up");
    assertThat(project.read("target/out/a")).isEqualTo("derived\n");
    use("root");
    project.expect(EXECUTED);
    assertThat(project.read("target/out/a")).isEqualTo("plain\n");
    use("root", "exit 7");
    assertThat(project.failure()).contains("setup command 'exit 7'");
  }

  @Test
  void aDownloadIsCheckedAndKept() throws IOException {
    byte[] archive = Files.readAllBytes(temp.resolve("root.tar.gz"));
    HttpServer server =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          exchange.sendResponseHeaders(200, archive.length);
          try (OutputStream out = exchange.getResponseBody()) {
            out.write(archive);
          }
        });
    server.start();
    String url = "http://127.0.0.1:" + server.getAddress().getPort() + "/root.tar.gz";
    try {
      project.image = new ImageSpec(url, Digest.of(new byte[1]), List.of());
      assertRefused("has the checksum " + Digest.of(archive).hex());
      project.image = new ImageSpec(url, Digest.of(archive), List.of());
      project.expect(EXECUTED);
    } finally {
      server.stop(0);
    }
    project.write("src/in.txt", "2").expect(EXECUTED);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      head -c 100000 root.tar.gz > bad.tar                                              | truncated
      tar -C root -cf whole.tar etc; head -c 1536 whole.tar > bad.tar                    | truncated
      tar -C root -Pcf bad.tar --transform s,^etc,../../escaped, etc                     | points outside
      ln -s $PWD root/up; tar -C root -cf bad.tar --transform s,^etc/,up/escaped/, up etc/flavour | points outside
      """)
  void aBadArchiveLeavesNothingBehind(String recipe, String cause) {
    project.sh("cd ..; " + recipe);
    use("bad.tar");
    assertRefused(cause);
    assertThat(project.sh("find .. -name escaped")).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"sandbox.image.maxSize", "sandbox.image.maxEntries"})
  void theLimitsAreEnforced(String setting) {
    use("root.tar.gz");
    project.settings.put(setting, "3");
    assertRefused(setting);
  }

  private void assertRefused(String cause) {
    assertThat(project.failure()).contains(cause);
    assertThat(project.home().resolve("images")).isEmptyDirectory();
  }

  @ParameterizedTest
  @ValueSource(strings = {"zstd", "xz"})
  void anArchiveInAnotherCompression(String tool) {
    project.sh(
        "cd ..; tar -C root -cf - . | "
            + Needs.tool(tool)
            + " > packed; head -c 300000 packed > cut");
    use("packed");
    project.expect(EXECUTED);
    assertThat(project.read("target/out/a")).isEqualTo("plain\n");
    use("cut");
    assertThat(project.failure()).contains("cut");
  }

  @Test
  void ofAnIndexTheBasicImageForThisSystemIsTaken() throws IOException {
    Path layout = Files.createDirectories(temp.resolve("oci/blobs/sha256")).getParent().getParent();
    Files.writeString(layout.resolve("oci-layout"), "{}");
    String architecture =
        "\"architecture\": \""
            + (Platform.ARCHITECTURE.equals("x86_64") ? "amd64" : "arm64")
            + "\"";
    List<String> descriptors = new ArrayList<>();
    for (String rest :
        List.of(
            "\"os\": \"windows\"}",
            "\"os\": \"linux\", \"variant\": \"v9\"}",
            "\"os\": \"linux\"}, \"annotations\": {\"vnd.docker.reference.type\": \"attestation-manifest\"}",
            "\"os\": \"linux\"}")) {
      String config =
          blob(layout, "{\"config\": {\"Env\": [\"PLACE=" + descriptors.size() + "\"]}}");
      descriptors.add(
          "{"
              + blob(layout, "{\"layers\": [], \"config\": {" + config + "}}")
              + ", \"platform\": {"
              + architecture
              + ", "
              + rest
              + "}");
    }
    Files.writeString(layout.resolve("index.json"), "{\"manifests\": " + descriptors + "}");
    assertThat(LayeredImage.in(layout).variables()).containsExactly("PLACE=3");
  }

  private static String blob(Path layout, String text) throws IOException {
    Digest digest = Digest.of(text.getBytes(UTF_8));
    Files.writeString(layout.resolve("blobs/sha256/" + digest.hex()), text);
    return "\"digest\": \"" + digest + "\"";
  }
}
