package dev.buildsandbox.core.process;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.base.Platform;
import dev.buildsandbox.core.base.Workers;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.testing.LinuxLevels;
import dev.buildsandbox.core.testing.Needs;
import dev.buildsandbox.core.testing.OutsideTmp;
import dev.buildsandbox.core.testing.Project;
import dev.buildsandbox.core.testing.Shell;
import dev.buildsandbox.core.trace.FileTrace;
import dev.buildsandbox.core.trace.LauncherReport;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Observing files changes nothing for the command, and says so where it falls short. */
class TracerTest {
  @TempDir(factory = OutsideTmp.class)
  static Path programs;

  @TempDir Path temp;

  @BeforeAll
  static void compile() {
    Needs.linux();
    Shell.run(
        programs,
        "cc() { "
            + Needs.tool("gcc")
            + " -Wall -Werror -pthread "
            + Path.of("src/test/resources/traced.c").toAbsolutePath()
            + " $@; }; cc -o traced; cc -static -o static");
  }

  private Project project(Level level, String script) {
    Project project = new Project(temp).traced().at(level).script(script);
    project.timeout = 60_000;
    return project;
  }

  @ParameterizedTest
  @LinuxLevels
  @Tag("slow")
  void signalsBehaveAsTheyWouldUnobserved(Level level) {
    for (String mode : List.of("storm", "fifo", "epoll", "stop", "alarm", "connect")) {
      String script =
          "cd $TMPDIR; "
              + programs
              + "/traced "
              + mode
              + "; rm -f fifo; "
              + programs
              + "/static "
              + mode;
      assertThat(project(level, script).expect(EXECUTED).effects().coverage().gap())
          .as(mode)
          .isEmpty();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"timeout", "status", "write | grep 1000000"})
  void childrenThatEndGoUnnoticedAndNoDebuggerShows(String mode) {
    Assumptions.assumeTrue(Platform.ARCHITECTURE.equals("x86_64"), "needs x86_64");
    Project project = project(Level.NAMESPACE, programs + "/traced " + mode);
    project.expect(EXECUTED);
    project.expect(UP_TO_DATE);
  }

  @Test
  void aProgramWithTheObserverIsLetGoByTheOneWithoutIt() {
    project(
            Level.DIRECTORY,
            programs
                + "/traced status && ! "
                + programs
                + "/static status && "
                + programs
                + "/traced status")
        .expect(EXECUTED);
  }

  @Test
  void aWriteThatTracingCutShortIsNotCached() {
    Project project = project(Level.DIRECTORY, programs + "/static write > target/out/a");
    project.expect(EXECUTED);
    assertThat(project.console.infos)
        .anyMatch(line -> line.contains("cut one of its writes short"));
    project.expect(EXECUTED);
    project.settings.put("sandbox.observe", "false");
    project.expect(EXECUTED);
    assertThat(project.read("target/out/a")).isEqualTo("wrote 1000000\n");
  }

  @ParameterizedTest
  @LinuxLevels
  void aFilterThatOutlivesTheCommandGetsToFinish(Level level) {
    Project project = project(level, "bash -c 'seq 100000 > >(sleep 0.2; sort > target/out/a)'");
    project.expect(EXECUTED);
    assertThat(project.read("target/out/a").lines()).hasSize(100_000);
    project.expect(UP_TO_DATE);
  }

  @Test
  @Tag("slow")
  void whatAStragglerWasWritingIsNotStored() {
    Project writing = project(Level.NAMESPACE, "{ echo half; exec sleep 600; } > target/out/a &");
    Project undeclared = new Project(temp, "other").inferred("sleep 600 &");
    for (Project project : List.of(writing, undeclared)) {
      project.expect(EXECUTED);
      assertThat(project.console.infos)
          .anyMatch(line -> line.contains("not cached: it left sleep running"));
    }
    assertThat(writing.home().resolve("cache/results")).doesNotExist();
    Project idle = project(Level.NAMESPACE, "echo whole > target/out/a; sleep 600 &");
    idle.expect(EXECUTED);
    idle.expect(UP_TO_DATE);
  }

  @Test
  void aHangUpThatTheBuildIgnoresDoesNotStopTheCommand() throws IOException {
    Process process =
        Launches.of(
                temp,
                "kill -HUP 0; sleep 0.2; echo finished",
                request -> {},
                "setsid",
                "-w",
                "nohup")
            .start();
    assertThat(process.getInputStream()).hasContent("finished");
    process.onExit().join();
    assertThat(LauncherReport.read(temp.resolve("report")).wasStopped()).isFalse();
  }

  @Test
  void aProgramOfAnotherUserStartsWithoutAWord() {
    Assumptions.assumeTrue(System.getProperty("user.name").equals("root"), "needs root");
    Project project =
        project(Level.DIRECTORY, Needs.tool("setpriv") + " --reuid=65534 /bin/echo hello");
    project.expect(EXECUTED);
    assertThat(project.console.output()).isEqualTo("hello\n");
  }

  @Test
  @Tag("slow")
  void aWriteWithinTheSecondOfTheLastOneIsSeen() throws InterruptedException {
    Assumptions.assumeTrue(System.getProperty("user.name").equals("root"), "needs root");
    // Inodes of this size have no room for nanoseconds.
    Shell.run(
        programs,
        "mkdir coarse; truncate -s 8M disk; "
            + Needs.tool("mkfs.ext2")
            + " -q -I 128 disk; mount -o loop disk coarse || true");
    Assumptions.assumeTrue(
        Files.exists(programs.resolve("coarse/lost+found")), "needs loop devices");
    try {
      Path data = programs.resolve("coarse/data");
      Path runs = temp.resolve("runs");
      Project project =
          project(
              Level.DIRECTORY,
              "echo > "
                  + runs
                  + "/in; until [ -e "
                  + runs
                  + "/made ]; do sleep 0.01; done; cat "
                  + data
                  + " > target/out/a; echo > "
                  + runs
                  + "/read; until [ -e "
                  + runs
                  + "/go ]; do sleep 0.01; done");
      Thread other =
          Workers.start(
              "other",
              () -> {
                Shell.await("the command", () -> Files.exists(runs.resolve("in")));
                Workers.pause(1020 - System.currentTimeMillis() % 1000);
                Shell.run(
                    runs,
                    "echo 1 > "
                        + data
                        + "; echo > made; until [ -e read ]; do sleep 0.01; done; echo 2 > "
                        + data
                        + "; echo > go");
              });
      project.expect(EXECUTED);
      other.join();
      project.expect(EXECUTED);
      assertThat(project.read("target/out/a")).isEqualTo("2\n");
    } finally {
      Shell.run(programs, "umount coarse");
    }
  }

  @Test
  void aShellsTestIsNeverFailedByItsChildren() {
    project(
            Level.DIRECTORY,
            "for i in $(seq 500); do true & for j in 1 2 3 4 5 6; do [ -f /etc/passwd ]; done; done; wait")
        .expect(EXECUTED);
  }

  @Test
  void aDebuggerWorks() {
    Assumptions.assumeTrue(System.getProperty("os.arch").equals("amd64"), "needs x86_64");
    assertThat(
            project(Level.DIRECTORY, programs + "/traced debug")
                .expect(EXECUTED)
                .effects()
                .coverage()
                .gap())
        .isEmpty();
  }

  @Test
  void aProcessThatCannotBeSeenIntoIsNoSilentHit() {
    Project project = project(Level.NAMESPACE, programs + "/traced hide");
    assertThat(project.expect(EXECUTED).effects().coverage().gap())
        .contains("traced does not let itself be looked into");
    assertThat(project.console.warnings)
        .singleElement()
        .asString()
        .contains("traced does not let itself");
    assertThat(project.expect(UP_TO_DATE).effects().coverage().gap()).isPresent();
    assertThat(project.console.infos).anyMatch(line -> line.contains("traced does not let itself"));
  }

  @Test
  void aStepWithoutDeclarationsIsNotCachedOnAnIncompleteView() {
    Project project = new Project(temp).inferred(programs + "/traced chroot");
    project.expect(EXECUTED);
    project.expect(
        EXECUTED, "not-cacheable last time, it changed its mounts or its root directory");
  }

  @Test
  void belowAnotherListenerTheCommandRunsAndTheReportSaysWhy() throws IOException {
    Project project = project(Level.DIRECTORY, "true");
    ProcessSpec spec =
        new ProcessSpec(
            Stream.of("/bin/cat", "/etc/passwd").map(Value::of).toList(), new TreeMap<>(), temp);
    LauncherRequest request = new LauncherRequest(spec, temp.resolve("report"));
    request.traceFiles(temp.resolve("trace"), List.of());
    String launcher = project.job().build().machine().usableHelpers().launcher().toString();
    Process process =
        request.toProcessBuilder(List.of(programs + "/traced", "listen", launcher)).start();
    assertThat(process.getInputStream())
        .hasBinaryContent(Files.readAllBytes(Path.of("/etc/passwd")));
    process.onExit().join();
    assertThat(
            FileTrace.of(LauncherReport.read(temp.resolve("report")), temp.resolve("trace"))
                .gap()
                .orElseThrow())
        .contains("listener of its own");
  }

  @ParameterizedTest
  @ValueSource(strings = {"kernel", "docker"})
  void anOlderSystemShowsTheFilesAllTheSame(String older) throws IOException {
    Shell.run(
        temp,
        Needs.tool("gcc")
            + " -o older "
            + Path.of("src/test/resources/older_system.c").toAbsolutePath()
            + "; echo text > data");
    Process process = Launches.of(temp, "cat data", request -> {}, temp + "/older", older).start();
    assertThat(process.getInputStream()).hasContent("text");
    process.onExit().join();

    FileTrace trace = Launches.traceIn(temp);
    List<Path> read = new ArrayList<>();
    trace.forEach(access -> read.add(access.wasRead() ? access.path() : temp));
    assertThat(trace.gap()).isEmpty();
    assertThat(read).contains(temp.toRealPath().resolve("data"));
  }
}
