package dev.buildsandbox.core.recording;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.FAILED;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.base.Workers;
import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.testing.LinuxLevels;
import dev.buildsandbox.core.testing.Needs;
import dev.buildsandbox.core.testing.OutsideTmp;
import dev.buildsandbox.core.testing.Project;
import dev.buildsandbox.core.testing.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The less usual ways of going by a file, and of reaching outside. None gives a stale hit. */
class HiddenUsesTest {
  @TempDir Path temp;

  @TempDir(factory = OutsideTmp.class)
  Path host;

  private Path memory;

  @AfterEach
  void clearMemory() throws IOException {
    if (memory != null) {
      Directories.delete(memory);
    }
  }

  private Path inMemory() throws IOException {
    Needs.linux();
    memory = Files.createTempDirectory(Path.of("/dev/shm"), "test");
    return memory;
  }

  private static String python(String code) {
    Needs.that(Files.exists(Path.of("/usr/bin/python3")), "the system's python3");
    return "/usr/bin/python3 -I -S -c "
        + Words.shellWord("import os, sys, ctypes, mmap; libc = ctypes.CDLL(None)\n" + code);
  }

  private Project declared(Level level, String script) {
    return new Project(temp)
        .traced()
        .at(level)
        .script("cd " + host + "; { " + script + "; } > $OLDPWD/target/out/a");
  }

  private Project undeclared(String script) {
    return new Project(temp).inferred("{ " + script + "; } > out");
  }

  @ParameterizedTest
  @ValueSource(strings = {"chmod +x t", "touch t", "echo >> t"})
  void aReadCountsAfterTheFileWasAmended(String change) {
    Shell.run(host, "echo 'echo 1' > t; chmod +x t");
    Project project = declared(Level.DIRECTORY, change + "; ./t");
    project.expect(EXECUTED);
    Shell.run(host, "echo 'echo 2' > t");
    project.expect(EXECUTED);
    assertThat(project.read("target/out/a")).isEqualTo("2\n");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "(set -C; echo > name) && rm name",
        "mkdir name && rmdir name",
        "ln -s x name && rm name",
        "[ ! -e name ] && echo > name && cat name && rm name"
      })
  void aNameThatHadToBeFreeCountsThoughItCameAndWent(String script) {
    Project outside = declared(Level.DIRECTORY, script + " || exit 1");
    outside.expect(EXECUTED);
    outside.expect(UP_TO_DATE);
    Shell.run(host, "echo > name");
    outside.expect(FAILED, "file-added " + host + "/name");
    Project inside = new Project(temp, "other").inferred(script + " || exit 1");
    inside.expect(EXECUTED);
    inside.write("name", "").expect(FAILED);
  }

  @Test
  void aMarkerThatItLeftOnTheHostIsFoundByTheNextRun() {
    Project project =
        declared(Level.DIRECTORY, "if [ -e marker ]; then echo again; else echo > marker; fi");
    project.expect(EXECUTED);
    project.expect(EXECUTED, "file-added " + host + "/marker");
    project.expect(UP_TO_DATE);
    assertThat(project.read("target/out/a")).isEqualTo("again\n");
  }

  @Test
  void aCheckoutHasItsFilesWhereverItLies() throws IOException {
    for (Path base : List.of(inMemory(), host)) {
      Project undeclared = new Project(base, "one").inferred("cat data > out");
      Project declared =
          new Project(base, "two").traced().at(Level.NONE).script("cat data > target/out/a");
      for (Project project : List.of(undeclared, declared)) {
        project.settings.put("sandbox.home", temp + "/home");
        project.writable = List.of(base);
        project.write("data", "1").expect(EXECUTED);
        project.expect(UP_TO_DATE);
        project.write("data", "2").expect(EXECUTED, "input-changed data");
      }
    }
  }

  @Test
  void aFileInSharedMemoryCountsLikeAnyOther() throws IOException {
    Path file = Files.writeString(inMemory().resolve("data"), "1");
    Project project = undeclared("cat " + file);
    project.expect(EXECUTED);
    Files.writeString(file, "2");
    project.expect(EXECUTED, "file-changed " + file);
  }

  @ParameterizedTest
  @LinuxLevels
  void theNamesInADirectoryStandInForItsTime(Level level) {
    Shell.run(host, "mkdir timed searched; echo > searched/a");
    Project project = declared(level, "stat -c %y timed; [ -d searched ] && cat searched/a");
    project.expect(EXECUTED);
    Shell.run(host, "echo > searched/b");
    project.expect(UP_TO_DATE);
    Shell.run(host, "echo > timed/new");
    project.expect(EXECUTED, "listing-changed " + host + "/timed/");
  }

  @Test
  void fontconfigNoticesANewFont() {
    Path font = Path.of("/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf");
    Needs.that(Files.exists(font), "the package fonts-dejavu-core");
    Shell.run(
        host,
        "mkdir fonts fontconfig; cp "
            + font
            + " fonts/a.ttf; echo '<fontconfig><dir>"
            + host
            + "/fonts</dir><cachedir>"
            + host
            + "/fontconfig</cachedir></fontconfig>' > conf; FONTCONFIG_FILE=$PWD/conf "
            + Needs.tool("fc-cache"));
    Project project =
        declared(Level.NAMESPACE, "FONTCONFIG_FILE=$PWD/conf fc-list; cat fonts/a.ttf >/dev/null");
    project.expect(EXECUTED);
    project.expect(UP_TO_DATE);
    Shell.run(host, "cp " + font + " fonts/b.ttf");
    project.expect(EXECUTED);
    assertThat(project.read("target/out/a")).contains("b.ttf");
  }

  @ParameterizedTest
  @LinuxLevels
  void aDirectoryThatIsReplacedDuringTheRunIsNotStoredAsSeen(Level level)
      throws InterruptedException {
    Shell.run(host, "mkdir lib; echo 1 > lib/data");
    Path runs = temp.resolve("runs");
    Project project =
        declared(
            level,
            "cd lib; echo > "
                + runs
                + "/in; until [ -e "
                + runs
                + "/go ]; do sleep 0.01; done; cat data");
    Thread other =
        Workers.start(
            "other",
            () -> {
              Shell.await("the command", () -> Files.exists(runs.resolve("in")));
              Shell.run(host, "mv lib old; mkdir lib; echo 2 > lib/data; echo > " + runs + "/go");
            });
    project.expect(EXECUTED);
    other.join();
    project.expect(EXECUTED);
    assertThat(project.read("target/out/a")).isEqualTo("2\n");
  }

  @ParameterizedTest
  @ValueSource(strings = {"/data", "../../data", "link"})
  void openat2FindsANameInsideItsRoot(String name) {
    Project project =
        undeclared(
            python(
                "how = (ctypes.c_uint64 * 3)(0, 0, 16)\nprint(os.read(libc.syscall(437, os.open('tree', 0), b'"
                    + name
                    + "', how, 24), 9))"));
    project.write("tree/data", "1").sh("ln -s /data tree/link");
    project.expect(EXECUTED);
    project.write("tree/data", "2").expect(EXECUTED, "input-changed tree/data");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "os.getxattr('data', 'user.a')",
        "os.getxattr(os.open('data', 0), 'user.a')",
        "os.listxattr('data')"
      })
  void extendedAttributesCount(String question) {
    Project project =
        undeclared(python("try: print(" + question + ")\nexcept OSError: pass")).write("data", "");
    project.expect(EXECUTED);
    project.expect(UP_TO_DATE);
    for (String value : List.of("1", "2")) {
      project.sh(python("os.setxattr('data', 'user.a', b'" + value + "')"));
      project.expect(EXECUTED, "file-changed data");
      project.expect(UP_TO_DATE);
    }
  }

  @Test
  void copyingPermissionsIsCachedAndSettingAnAttributeIsNot() {
    Project copy =
        undeclared("cp -a data copy; sed -i s/a/b/ copy; ls -l data >/dev/null").write("data", "a");
    copy.expect(EXECUTED);
    copy.expect(UP_TO_DATE);
    Project marks =
        new Project(temp, "other")
            .inferred("echo > out; " + python("os.setxattr('out', 'user.a', b'1')"));
    marks.expect(EXECUTED);
    marks.expect(
        EXECUTED,
        "not-cacheable last time, it changed an extended attribute of " + marks.path("out"));
  }

  @Test
  void aWatchThatFailedCountsAsALook() {
    Project project =
        undeclared(python("print(libc.inotify_add_watch(libc.inotify_init(), b'data', 2))"));
    project.expect(EXECUTED);
    project.write("data", "").expect(EXECUTED, "input-added data");
  }

  @Test
  void aWriteThroughMemoryIsAWrite() throws IOException {
    String increment = python("m = mmap.mmap(os.open(sys.argv[1], os.O_RDWR), 1); m[0] += 1");
    Path count = Files.writeString(inMemory().resolve("count"), "0");
    Project outside = undeclared(increment + " " + count);
    Project inside = new Project(memory).inferred(increment + " count").write("count", "0");
    inside.settings.put("sandbox.home", temp + "/home");
    for (int build = 0; build < 3; build++) {
      outside.expect(EXECUTED);
      inside.expect(EXECUTED);
    }
    assertThat(count).hasContent("3");
    assertThat(inside.read("count")).isEqualTo("3");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "os.kill(pid, 28)",
        "os.killpg(pid, 28)",
        "signal.pidfd_send_signal(os.pidfd_open(pid), 28)",
        "libc.tgkill(pid, pid, 28)",
        "libc.sigqueue(pid, 28, 0)"
      })
  void aSignalCountsUnlessItIsToAChildOfItsOwn(String call) throws IOException {
    Process outsider = new ProcessBuilder(Needs.tool("setsid").toString(), "sleep", "600").start();
    try {
      Project project = undeclared(python("import signal; pid = " + outsider.pid() + "; " + call));
      project.expect(EXECUTED);
      project.expect(
          EXECUTED,
          "not-cacheable last time, it looked at a process that it did not start, or sent a signal to one");
    } finally {
      outsider.destroy();
    }
    Project own =
        new Project(temp, "other")
            .inferred(
                python(
                    "import signal, subprocess; pid = subprocess.Popen(['sleep', '600'], start_new_session=True).pid; "
                        + call
                        + "; os.kill(pid, 9); os.wait()"));
    own.expect(EXECUTED);
    own.expect(UP_TO_DATE);
  }

  @Test
  void aCallThatIsNewerThanTheTableIsNoSilentHit() {
    Project project = undeclared(python("libc.syscall(1000)"));
    project.expect(EXECUTED);
    project.expect(
        EXECUTED,
        "not-cacheable last time, it made the system call 1000, which is newer than this release of the plugin");
  }

  @Test
  void anIpv4AddressInIpv6IsNotLoopback() {
    // The namespace has no route, so nothing leaves the machine.
    Project project =
        declared(
            Level.NAMESPACE,
            python(
                "import socket; own = socket.create_server(('127.0.0.1', 0)); socket.socket(socket.AF_INET6).connect(('::ffff:192.0.2.1', 80))"));
    assertThat(project.failure()).contains("<network>true</network>");
  }
}
