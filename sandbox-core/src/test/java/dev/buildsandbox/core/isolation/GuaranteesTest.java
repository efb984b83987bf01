package dev.buildsandbox.core.isolation;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.FAILED;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Platform;
import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.testing.Needs;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Each guarantee is tried by a real command, beside a control in which the same command succeeds.
 */
class GuaranteesTest {
  /** Outside /tmp, which a namespace replaces anyway. */
  private Path temp;

  @BeforeEach
  void create() throws IOException {
    Needs.linux();
    temp = Files.createTempDirectory(Path.of("/var/tmp"), "guarantees").toRealPath();
  }

  @AfterEach
  void delete() throws IOException {
    if (temp != null) {
      Directories.delete(temp);
    }
  }

  static Stream<Arguments> forbidden() {
    return Stream.of(Level.NAMESPACE, Level.LANDLOCK)
        .flatMap(
            level ->
                Stream.of(
                        "cat $BASE/checkout/undeclared",
                        "ls $BASE/checkout | grep undeclared",
                        "echo x > $BASE/checkout/undeclared",
                        "echo x > $BASE/checkout/new",
                        "echo x > $BASE/outside",
                        "rm $BASE/outside",
                        "mv $BASE/outside $TMPDIR",
                        "truncate -s 0 $BASE/outside",
                        "grep key $BASE/user/.ssh/id",
                        "grep key $BASE/user/.npmrc",
                        "grep key $BASE/user/.m2/settings.xml",
                        "grep key $BASE/masked/file",
                        "ls $BASE/home | grep cache",
                        "grep -qa PATH /proc/$JVM/environ",
                        "ls /run | grep -v ^sandbox",
                        "src/calls keyring",
                        "src/calls xattr")
                    .map(script -> Arguments.of(level, script)));
  }

  @ParameterizedTest
  @MethodSource("forbidden")
  void isRefused(Level level, String script) {
    Project project = project(script);
    if (script.contains("calls")) {
      compileCalls(project);
    }
    assertThat(project.at(level).expect(FAILED).effects().exitCode()).isPositive();
    assertThat(project.commandsRun()).isEqualTo(1);
    assertThat(project.sh("cat undeclared ../outside")).isEqualTo("keykey");
    project.at(Level.DIRECTORY).expect(EXECUTED);
  }

  @ParameterizedTest
  @EnumSource(
      value = Level.class,
      names = {"NAMESPACE", "LANDLOCK"})
  void theNetworkIsClosedUnlessAskedFor(Level level) throws IOException {
    Needs.tool("bash");
    InetAddress loopback = InetAddress.getLoopbackAddress();
    try (ServerSocket server = new ServerSocket(0, 5, loopback);
        DatagramSocket datagrams = new DatagramSocket(0, loopback)) {
      Project project =
          project(
                  "bash -c 'echo $N > /dev/udp/127.0.0.1/"
                      + datagrams.getLocalPort()
                      + "; echo > /dev/tcp/127.0.0.1/"
                      + server.getLocalPort()
                      + "'")
              .at(level);
      assertThat(project.rules("set N=closed").failure()).contains("<network>true</network>");
      project.network = true;
      project.rules("set N=open").expect(EXECUTED);
      DatagramPacket first = new DatagramPacket(new byte[20], 20);
      datagrams.receive(first);
      assertThat(new String(first.getData(), 0, first.getLength(), UTF_8)).isEqualTo("open\n");
    }
  }

  @ParameterizedTest
  @EnumSource(
      value = Level.class,
      names = {"NAMESPACE", "LANDLOCK"})
  void whatIsDeclaredIsOpen(Level level) {
    Project project =
        project(
                "grep key $BASE/user/.npmrc; grep key $BASE/user/.ssh/id; echo x > $BASE/downloads/f; if (echo x > $BASE/user/.npmrc) || grep key $BASE/user/.m2/settings.xml; then false; fi")
            .at(level);
    project.inputs = List.of("src", temp + "/user/.npmrc");
    project.tools = List.of("~/.ssh");
    project.writable = List.of(temp.resolve("runs"), temp.resolve("downloads"));

    project.expect(EXECUTED);
    assertThat(project.read("../downloads/f")).isEqualTo("x\n");
  }

  @ParameterizedTest
  @EnumSource(
      value = Level.class,
      names = {"NAMESPACE", "LANDLOCK"})
  void thereAreNoCapabilitiesAndChownDoesNothing(Level level) {
    Project project =
        project(
                "chown 4321:4321 src/in.txt; stat -c %u src/in.txt; grep -E '^(CapEff|NoNewPrivs|Seccomp):' /proc/self/status")
            .at(level);
    project.expect(EXECUTED);
    assertThat(project.console.output())
        .doesNotContain("4321")
        .contains("CapEff:\t0000000000000000", "NoNewPrivs:\t1", "Seccomp:\t2");
  }

  @Test
  void aNamespaceLooksTheSameEverywhere() {
    Project project =
        project(
                "echo $PWD!; id -u; id -g; uname -n; echo $(ls /dev); ls /tmp; touch /tmp/x /dev/shm/x; echo /proc/[0-9]*; getent passwd $(id -u) | grep -c :$HOME:")
            .at(Level.NAMESPACE);
    project.expect(EXECUTED);
    assertThat(project.console.output().lines())
        .containsExactly(
            "/sandbox!",
            "1000",
            "1000",
            "localhost",
            "fd full null ptmx pts random shm stderr stdin stdout urandom zero",
            "/proc/1 /proc/2",
            "1");
    project.uid = 0;
    project.keepPaths = true;
    project.devices = List.of(Path.of("/dev/tty"));
    project.script("pwd; id -u; ls; ls /dev/tty").expect(EXECUTED);
    assertThat(project.console.output().lines())
        .containsExactly(project.root.toString(), "0", "src", "target", "/dev/tty");
  }

  @Test
  void gccGivesTheSameBytesInTwoCheckouts() throws IOException {
    Needs.tool("gcc");
    List<Digest> built = new ArrayList<>();
    for (String name : List.of("one", "another")) {
      Project project =
          new Project(temp, name)
              .at(Level.NAMESPACE)
              .script("gcc -g src/a.c -o target/out/a")
              .write("src/a.c", "int main() {}");
      project.cache = false;
      project.expect(EXECUTED);
      built.add(Digest.of(project.path("target/out/a")));
    }
    assertThat(built.get(0)).isEqualTo(built.get(1));
  }

  private Project project(String script) {
    Project project =
        new Project(temp).script(script).rules("set BASE=" + temp, "set JVM=" + Platform.PID);
    for (String name :
        List.of(
            "undeclared",
            "../outside",
            "../user/.ssh/id",
            "../user/.npmrc",
            "../user/.m2/settings.xml",
            "../masked/file")) {
      project.write(name, "key");
    }
    project.masked = List.of(temp.resolve("masked"));
    return project;
  }

  /** Succeeds if the call reaches the kernel, which then rejects its arguments. */
  private static void compileCalls(Project project) {
    Needs.tool("gcc");
    project
        .write(
            "calls.c",
            """
        #include <errno.h>
        #include <sys/syscall.h>
        #include <unistd.h>
        int main(int argc, char **argv) {
          if (*argv[1] == 'k') return syscall(SYS_keyctl, -1, 0, 0, 0, 0) < 0 && errno == EPERM;
          return syscall(SYS_getxattr, "missing", "user.x", 0, 0) < 0 && errno != ENOENT;
        }
        """)
        .sh("gcc calls.c -o src/calls");
    Assumptions.assumeTrue(
        project.sh("src/calls keyring || echo refused").isEmpty(),
        "this host refuses the call itself, so there is no control");
  }
}
