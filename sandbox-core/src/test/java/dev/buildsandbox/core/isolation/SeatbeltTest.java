package dev.buildsandbox.core.isolation;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.FAILED;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Platform;
import dev.buildsandbox.core.inspect.Doctor;
import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.testing.Needs;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The guarantees of the level seatbelt. On macOS they are tried for real, and on Linux with a
 * stand-in for sandbox-exec.
 */
class SeatbeltTest {
  private Path temp;

  /** Outside the user's temporary directory, which macOS's profile leaves open. */
  @BeforeEach
  void create() throws IOException {
    Assumptions.assumeTrue(Platform.HERE.isUnix(), "needs /bin/sh");
    temp = Files.createTempDirectory(Path.of("/var/tmp"), "seat \"belt\"").toRealPath();
  }

  @AfterEach
  void delete() throws IOException {
    if (temp != null) {
      Directories.delete(temp);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "cat \"$BASE/checkout/undeclared\"",
        "ls \"$BASE/checkout\" | grep undeclared",
        "echo x > \"$BASE/checkout/new\"",
        "echo x > \"$BASE/outside\"",
        "rm \"$BASE/outside\"",
        "grep key \"$BASE/user/.ssh/id\"",
        "grep key \"$BASE/link/file\"",
        "echo x > \"$BASE/open/masked/file\""
      })
  void isRefused(String script) {
    Project project = enforced(script);

    assertThat(project.expect(FAILED).effects().exitCode()).isPositive();

    project.levels = Set.of(Level.DIRECTORY);
    project.expect(EXECUTED);
  }

  @Test
  void whatIsDeclaredIsOpen() {
    Project project =
        enforced(
            "grep key \"$BASE/user/.ssh/id\"; echo x > \"$BASE/open/deep/new\"; cat src/in.txt > \"$TMPDIR/a\"; mv \"$TMPDIR/a\" target/out/a; echo > \"$HOME/a\" 2>/dev/null");
    project.tools = List.of("~/.ssh");

    assertThat(project.expect(EXECUTED).definition().isolation()).isEqualTo("seatbelt");

    assertThat(project.read("target/out/a") + project.read("../open/deep/new"))
        .isEqualTo("one\nx\n");
  }

  @Test
  void theNetworkIsClosedUnlessAskedFor() throws IOException {
    try (ServerSocket server = new ServerSocket(0, 5, InetAddress.getLoopbackAddress())) {
      Project project =
          enforced("/bin/bash -c ': > /dev/tcp/127.0.0.1/" + server.getLocalPort() + "'");
      project.expect(FAILED);

      project.network = true;

      project.expect(EXECUTED);
    }
  }

  @Test
  void aStepThatStartsASandboxOfItsOwnIsToldOfIsolation() {
    Project project =
        enforced(
            Platform.HERE.isLinux()
                ? "echo 'sandbox-exec: sandbox_apply: Operation not permitted'; exit 71"
                : "sandbox-exec -p '(version 1)(allow default)(deny network*)' true");

    assertThat(project.failure()).contains("a sandbox of its own", "<isolation>");
  }

  @Test
  void autoDoesNotTakeItThoughItWorks() throws IOException {
    Project project = enforced("true");
    project.levels = Set.of();

    assertThat(project.expect(EXECUTED).definition().isolation()).isNotEqualTo("seatbelt");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "while [ \"$1\" != -- ]; do shift; done; shift; exec \"$@\" | a read of the workspace was not refused",
        "echo sandbox-exec: sandbox_apply: Operation not permitted >&2; exit 71 | Maven itself runs in a sandbox",
        "exit 0 | a write in the sandbox was refused"
      })
  void oneThatFailsTheSelfTestIsNotClaimed(String standIn, String cause) throws IOException {
    Needs.linux();
    Project project = project("true").write("../bin/sandbox-exec", "#!/bin/sh\n" + standIn);
    project.sh("chmod +x ../bin/sandbox-exec");

    assertThat(project.failure())
        .contains("seatbelt: ", cause, "<isolation>seatbelt, directory</isolation>");
    assertThat(
            String.join(
                "\n", new Doctor(project.job().settings(), project.job().build()).machine()))
        .contains(cause);

    project.levels = Set.of(Level.SEATBELT, Level.DIRECTORY);
    assertThat(project.expect(EXECUTED).definition().isolation()).isEqualTo("directory");
  }

  @Test
  void withoutSandboxExecItSaysWhereThatExists() {
    Needs.linux();

    assertThat(project("true").failure())
        .contains("this system has no sandbox-exec", "only on macOS");
  }

  private Project enforced(String script) {
    Project project = project(script);
    if (Platform.HERE.isLinux()) {
      Needs.that(project.offers(Level.LANDLOCK), "Landlock");
      project.sh(
          "mkdir ../bin; "
              + Needs.tool("gcc")
              + " -o ../bin/sandbox-exec "
              + Path.of("src/test/resources/sandbox_exec.c").toAbsolutePath());
    } else if (System.getenv("CI") == null) {
      Assumptions.assumeTrue(project.offers(Level.SEATBELT), "needs the level seatbelt");
    }
    return project;
  }

  private Project project(String script) {
    Project project =
        Project.onAnyUnix(temp)
            .script(script)
            .rules("set BASE=" + temp)
            .set("PATH", temp + "/bin:/usr/bin:/bin");
    for (String name :
        List.of(
            "undeclared",
            "../outside",
            "../user/.ssh/id",
            "../open/masked/file",
            "../open/deep/file")) {
      project.write(name, "key");
    }
    project.sh("ln -s open/masked ../link");
    project.masked = List.of(temp.resolve("link"));
    project.writable = List.of(temp.resolve("runs"), temp.resolve("open"));
    project.levels = Set.of(Level.SEATBELT);
    return project;
  }
}
