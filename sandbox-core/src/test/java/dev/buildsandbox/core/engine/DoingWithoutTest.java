package dev.buildsandbox.core.engine;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.FROM_CACHE;
import static dev.buildsandbox.core.manifest.Outcome.FROM_REMOTE;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Progress;
import dev.buildsandbox.core.base.Workers;
import dev.buildsandbox.core.files.BlobStore;
import dev.buildsandbox.core.remote.Blob;
import dev.buildsandbox.core.remote.Content;
import dev.buildsandbox.core.remote.Endpoint;
import dev.buildsandbox.core.remote.Login;
import dev.buildsandbox.core.remote.RemoteAccess;
import dev.buildsandbox.core.remote.RemoteStore;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a declared step does without is told on every outcome, for as long as that is so. */
class DoingWithoutTest {
  private static final String VALUE = "a-value-that-is-never-shown";

  @TempDir Path temp;

  private Project checkout(String name, String script) {
    return new Project(temp, name).traced().observed().script(script);
  }

  /** Builds until a receipt holds, which it does once the files have been still for a moment. */
  private static void upToDateBothWays(Project project, Consumer<String> check) {
    for (int builds = 0; builds < 100 && (builds == 0 || !project.wasVouchedFor); builds++) {
      project.expect(UP_TO_DATE);
      check.accept(project.console.messages());
      Workers.pause(30);
    }
    assertThat(project.wasVouchedFor).isTrue();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "fetch(import.meta.env.VITE_API ?? 'fallback')",
        "const { MODE, VITE_API = 'fallback' } = import.meta.env;",
        "process.env?.VITE_API",
        "<a href='%VITE_API%'>",
        "std::env::var(\"VITE_API\")",
        "os.environ.get( 'VITE_API' )",
        "${VITE_API:-fallback}"
      })
  void aVariableInAFileThatTheCommandLineDoesNotNameIsTold(String source) {
    Project project =
        checkout("checkout", "cat src/*.js src/node_modules/* > target/out/bundle")
            .write("src/main.js", "// padding\n".repeat(30_000) + source)
            .write("src/unread.txt", "$IN_UNREAD")
            .write("src/node_modules/library", "process.env.IN_LIBRARY")
            .set("VITE_API", VALUE)
            .set("VITE", VALUE)
            .set("IN_UNREAD", VALUE)
            .set("IN_LIBRARY", VALUE);
    project.expect(EXECUTED);
    assertThat(project.console.messages())
        .contains("<allow>VITE_API</allow>")
        .doesNotContain("<allow>VITE</allow>", "IN_UNREAD", "IN_LIBRARY", VALUE);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "sandbox.staging=symlink",
        "sandbox.observe.files=false",
        "sandbox.isolation=none"
      })
  void howeverItsFilesReachIt(String setting) {
    Project project =
        checkout("checkout", "cat src/*.js > target/out/bundle")
            .write("src/main.js", "import.meta.env.VITE_API");
    project.settings.put(setting.split("=", -1)[0], setting.split("=", -1)[1]);
    project.expect(EXECUTED);
    project.set("VITE_API", VALUE).expect(UP_TO_DATE);
    assertThat(project.console.messages()).contains("<allow>VITE_API</allow>");
  }

  @Test
  void aVariableThatIsSetAfterTheRunIsToldOnEveryOutcome() {
    String script = "echo $SHOP_STAGE $SHOP_TOKEN > target/out/a";
    Consumer<String> told =
        log ->
            assertThat(log)
                .contains("<allow>SHOP_STAGE</allow>", "<secret>SHOP_TOKEN</secret>")
                .doesNotContain(VALUE);
    Consumer<String> silent = log -> assertThat(log).doesNotContain("SHOP_");
    Project project = checkout("first", script);
    project.expect(EXECUTED);
    upToDateBothWays(project, silent);
    upToDateBothWays(project.set("SHOP_STAGE", VALUE).set("SHOP_TOKEN", VALUE), told);
    project.process.keySet().removeIf(name -> name.startsWith("SHOP_"));
    upToDateBothWays(project, silent);

    Project clone = checkout("clone", script).set("SHOP_STAGE", VALUE).set("SHOP_TOKEN", VALUE);
    clone.expect(FROM_CACHE);
    told.accept(clone.console.messages());
    upToDateBothWays(clone.rules("deny SHOP_.*"), silent);
    assertThat(clone.sh("grep -rl " + VALUE + " .. || true")).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {".env", "conf/local/.env"})
  void aFileThatAppearsAfterTheRunIsToldOnEveryOutcome(String file) {
    String script = "cat " + file + " > target/out/a 2>/dev/null || true";
    Consumer<String> told = log -> assertThat(log).contains("<input>" + file + "</input>");
    Consumer<String> silent = log -> assertThat(log).doesNotContain(".env");
    Project project = checkout("first", script);
    project.expect(EXECUTED);
    upToDateBothWays(project, silent);
    upToDateBothWays(project.write(file, "A=1"), told);
    project.sh("rm " + file);
    upToDateBothWays(project, silent);

    Project clone = checkout("clone", script).write(file, "A=1");
    assertThat(clone.expect(FROM_CACHE).effects().coverage().undeclared()).containsExactly(file);
    told.accept(clone.console.messages());
    clone.excludes = List.of(file);
    upToDateBothWays(clone, silent);
  }

  @Test
  void aHitFromARemoteTellsBoth() {
    String script = "echo $SHOP_STAGE > target/out/a; [ ! -f .env ] || . ./.env";
    Project first = checkout("first", script);
    Project other = checkout("other", script).write(".env", "A=1").set("SHOP_STAGE", VALUE);
    other.settings.put("sandbox.home", temp.resolve("other-home").toString());
    RemoteAccess server = new Server();
    for (Project project : List.of(first, other)) {
      project.remoteAccess = server;
      project.settings.put("sandbox.remote.cache", "http://127.0.0.1/cache");
      project.settings.put("sandbox.remote.upload", "true");
    }
    first.expect(EXECUTED);
    other.expect(FROM_REMOTE);
    assertThat(other.console.messages())
        .contains("<allow>SHOP_STAGE</allow>", "<input>.env</input>")
        .doesNotContain(VALUE);
  }

  /** A remote cache that lives in this process. */
  private static final class Server implements RemoteAccess, RemoteStore {
    private final Map<Digest, Blob> entries = new HashMap<>();
    private final Map<Blob, byte[]> contents = new HashMap<>();

    @Override
    public Login login(String serverId) {
      return Login.NONE;
    }

    @Override
    public RemoteStore connect(Endpoint endpoint) {
      return this;
    }

    @Override
    public Blob readEntry(Digest name) {
      return entries.get(name);
    }

    @Override
    public void writeEntry(Digest name, Blob document, Collection<Blob> named) {
      entries.putIfAbsent(name, document);
    }

    @Override
    public void upload(Map<Blob, Content> blobs, Progress progress) throws IOException {
      for (Map.Entry<Blob, Content> blob : blobs.entrySet()) {
        try (InputStream in = blob.getValue().open()) {
          contents.put(blob.getKey(), in.readAllBytes());
        }
      }
    }

    @Override
    public void download(Collection<Blob> blobs, BlobStore into, Progress progress)
        throws IOException {
      for (Blob blob : blobs) {
        into.add(blob.digest(), file -> Digest.of(Files.write(file, contents.get(blob))));
      }
    }

    @Override
    public void close() {}
  }

  @Test
  void aCloneThatLacksTheFileIsNotWarned() {
    String script = "cat .env > target/out/a 2>/dev/null || true";
    checkout("first", script).write(".env", "A=1").expect(EXECUTED);
    Project clone = checkout("clone", script);
    assertThat(clone.expect(FROM_CACHE).effects().coverage().undeclared()).isEmpty();
    assertThat(clone.console.warnings).isEmpty();
  }
}
