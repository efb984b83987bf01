package dev.buildsandbox.core.replay;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.FAILED;
import static dev.buildsandbox.core.manifest.Outcome.FROM_CACHE;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.testing.Needs;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** When a step without declarations runs, it finds and leaves what it would without the plugin. */
class PlainRunTest {
  @TempDir Path temp;

  private Project step(String script) {
    return new Project(temp).inferred(script).write("src/a", "1").write("unrelated", "");
  }

  @ParameterizedTest
  @ValueSource(strings = {"755", "600"})
  void aFileThatIsOverwrittenKeepsItsPermissions(String mode) {
    Project project = step("cat src/a > run").write("run", "");
    project.sh("chmod " + mode + " run");
    project.expect(EXECUTED);
    project.write("src/a", "2").expect(EXECUTED);
    project.write("src/a", "1").expect(FROM_CACHE);
    assertThat(project.sh("stat -c %a run; cat run")).isEqualTo(mode + "\n1");
    project.sh("rm run");
    project.expect(EXECUTED);
    assertThat(project.sh("stat -c %a run")).isEqualTo(project.sh("stat -c %a src/a"));
  }

  @Test
  void aKeyThatIsMadeOnceIsNeverReplaced() {
    Project project = step("[ -e dev.key ] || echo $$ > dev.key; cat src/a > out");
    project.expect(EXECUTED);
    String key = project.read("dev.key");
    project.expect(UP_TO_DATE);
    project.write("src/a", "2").expect(EXECUTED);
    assertThat(project.read("dev.key")).isEqualTo(key);
    project.write("dev.key", "mine").write("src/a", "1").expect(EXECUTED);
    assertThat(project.read("dev.key")).isEqualTo("mine");
  }

  @Test
  void whatItNoLongerMakesStays() {
    Project project = step("mkdir -p dist; cat src/a > dist/$ARCH");
    project.set("ARCH", "arm").expect(EXECUTED);
    project.set("ARCH", "x86").expect(EXECUTED);
    project.set("ARCH", "arm").expect(FROM_CACHE);
    assertThat(project.sh("ls dist")).isEqualTo("arm\nx86\n");
  }

  @Test
  void generatedSourcesAreThereWhileItRunsAndAfterAFailure() {
    Project project = step("ls src; grep -q 1 src/a; cat src/a > src/Gen.java");
    project.expect(EXECUTED);
    project.write("src/a", "bad").expect(FAILED);
    assertThat(project.console.output()).contains("Gen.java");
    assertThat(project.read("src/Gen.java")).isEqualTo("1");
  }

  @Test
  void aScanFindsNothingOfOurs() {
    Project project = step("cat src/a > Gen.java; find . -type f | sort");
    project.expect(EXECUTED);
    project.write("Gen.java", "edited").write("src/a", "2").expect(EXECUTED);
    assertThat(project.console.output()).isEqualTo("./Gen.java\n./src/a\n./unrelated\n");
    assertThat(project.sh("ls -A . target target/sandbox"))
        .doesNotContain(".sandbox")
        .contains(".gitignore");
    project.expect(UP_TO_DATE);
  }

  @Test
  void anotherStepsManifestCausesNoRerunAndGitIgnoresIt() {
    Needs.tool("git");
    Project scanner = step("find . -name '*.txt' > /dev/null");
    Project other = step("cat src/a");
    other.id = "other";
    Project.together(scanner, other);
    assertThat(Project.together(scanner, other))
        .extracting(Manifest::outcome)
        .containsOnly(UP_TO_DATE);
    assertThat(scanner.sh("git init -q; git status --porcelain -uall")).doesNotContain("target");
  }

  @Test
  void aDirectoryThatItLocksIsNoObstacle() {
    Project project =
        step(
            "[ ! -d target/d ] || chmod 755 target/d; mkdir -p target/d; cat src/a > target/d/a; chmod 555 target/d");
    project.expect(EXECUTED);
    project.write("src/a", "2").expect(EXECUTED);
    project.write("src/a", "1").sh("chmod 755 target/d; rm -r target");
    project.expect(FROM_CACHE);
    assertThat(project.sh("stat -c %a target/d; cat target/d/a")).isEqualTo("555\n1");
  }

  @Test
  void aRunThatFailsWhenItIsForcedRunsAgain() {
    Project project = step("cat src/a > out; [ ! -e ../runs/broken ]");
    project.expect(EXECUTED);
    project.write("../runs/broken", "").settings.put("sandbox.force", "true");
    project.expect(FAILED);
    project.settings.remove("sandbox.force");
    project.expect(FAILED, "last-run-failed");
    project.sh("rm ../runs/broken");
    project.expect(EXECUTED);
    project.expect(UP_TO_DATE);
  }

  @Test
  void twoStepsMayWriteOneFileInTurn() {
    Project first = step("echo first > f");
    Project second = step("echo second > f");
    second.id = "second";
    for (int i = 0; i < 3; i++) {
      assertThat(Project.together(first, second))
          .extracting(Manifest::outcome)
          .doesNotContain(FAILED);
      assertThat(first.read("f")).isEqualTo("second\n");
    }
  }

  @Test
  void aRecordOfOutputsToTakeAwayIsDroppedInSilence() {
    Project project = new Project(temp).script("echo > gen/old");
    project.outputs = List.of("gen/");
    project.expect(EXECUTED);
    project.inferred("true").inputs = List.of();
    project.expect(EXECUTED);
    assertThat(project.console.warnings).isEmpty();
    assertThat(project.path(".sandbox/owned")).isEmptyDirectory();
    assertThat(project.path("gen/old")).exists();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "echo > ../outside|outside the workspace",
        "mkdir -p ../outside/$$|outside the workspace",
        "mkdir -p .git; date > .git/x|cannot be an output",
        "rm -f pipe; mkfifo pipe|device, pipe or socket",
        "echo $TOKEN > t|the secret TOKEN",
        "test ! -e $TOKEN|the secret TOKEN"
      })
  void whatNoCacheCouldRepeatAlwaysRuns(String script, String why) {
    Project project = step(script).rules("secret TOKEN").set("TOKEN", "0123456789");
    project.expect(EXECUTED);
    assertThat(project.console.infos)
        .anyMatch(line -> line.contains("not cached") && line.contains(why));
    project.expect(EXECUTED);
    assertThat(project.home().resolve("cache/results")).doesNotExist();
    project.sh("! grep -r 0123456789 ../home target");
  }

  @Test
  void soDoesAStepThatReachesAServerAndItsDownloadsStay() throws IOException {
    Needs.tool("node");
    Path socket = temp.resolve("socket");
    try (ServerSocket tcp = new ServerSocket(0, 5, InetAddress.getLoopbackAddress());
        ServerSocketChannel local =
            ServerSocketChannel.open(StandardProtocolFamily.UNIX)
                .bind(UnixDomainSocketAddress.of(socket))) {
      Map.of(
              tcp.getLocalPort() + ", \"127.0.0.1\"",
              "127.0.0.1:" + tcp.getLocalPort(),
              "\"" + socket + "\"",
              socket.toString())
          .forEach(
              (address, named) -> {
                Project project =
                    step(
                        "node -e 'require(\"net\").connect("
                            + address
                            + ", () => process.exit())'; echo >> downloads");
                project.sh("rm -f downloads");
                project.expect(EXECUTED);
                assertThat(project.console.infos)
                    .anyMatch(line -> line.contains("not cached") && line.contains(named));
                project.expect(EXECUTED);
                assertThat(project.read("downloads")).isEqualTo("\n\n");
              });
    }
  }

  @Test
  void withoutAViewOfItsFilesItAlwaysRuns() {
    Project project = step("cat src/a > out");
    project.settings.put("sandbox.observe.files", "false");
    project.expect(EXECUTED);
    assertThat(project.expect(EXECUTED).summary()).contains("sandbox.observe.files is false");
  }

  @Test
  void tryingWhetherThereIsLoopbackIsNoUseOfTheNetwork() {
    Needs.tool("python3");
    Project project = step("python3 -c 'import socket; socket.socket().bind((\"127.0.0.1\", 0))'");
    project.expect(EXECUTED);
    project.expect(UP_TO_DATE);
  }
}
