package dev.buildsandbox.core.process;

import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.testing.Needs;
import dev.buildsandbox.core.testing.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** CPython's own tests of the system come out the same, one by one, plainly and observed. */
@Tag("slow")
@Tag("release")
class OutsideSuitesTest {
  private static final String SUITES =
      "test_os test_shutil test_subprocess test_signal test_socket test_select";

  /** In a network of its own, whose loopback has to be switched on. */
  private static final String LOOPBACK =
      "/usr/bin/python3 -c 'import fcntl, socket, struct; fcntl.ioctl(socket.socket(), 0x8914, struct.pack(\"16sH22x\", b\"lo\", 0x41))'";

  private static final String SCRIPT =
      LOOPBACK
          + "; for suite in "
          + SUITES
          + "; do for share in 0 1 2; do mkdir $suite$share; (cd $suite$share; /usr/bin/python3 -B "
          + Path.of("src/test/resources/verdicts.py").toAbsolutePath()
          + " $suite $share ../$suite$share.txt > log 2>&1) & done; done; wait";

  @TempDir Path temp;

  @Test
  void theyAgree() throws IOException {
    Needs.that(
        !Shell.run(temp, "ls /usr/lib/python3*/test/test_os.py 2>/dev/null || true").isEmpty(),
        "the package libpython3.11-testsuite");
    String unshare = Needs.tool("unshare").toString();
    Path plain = Files.createDirectory(temp.resolve("plain"));
    Path observed = Files.createDirectory(temp.resolve("observed"));
    Process process =
        Launches.of(
                observed,
                SCRIPT,
                request -> {
                  request.set(LauncherRequest.Switch.SKIP_REPEATS, true);
                  request.set(LauncherRequest.Switch.LOOK_INTO_RUNTIMES, true);
                  request.watchWorkspace(observed);
                },
                unshare,
                "-rn")
            .start();
    Shell.run(
        plain,
        "env -i PATH=/usr/bin:/bin LANG=C.UTF-8 "
            + unshare
            + " -rn /bin/sh -c "
            + Words.shellWord(SCRIPT));
    process.onExit().join();

    Map<String, String> expected = verdicts(plain);
    Map<String, String> found = verdicts(observed);
    assertThat(Collections.frequency(expected.values(), "passed")).isGreaterThan(1000);
    assertThat(found.keySet()).isEqualTo(expected.keySet());
    found.entrySet().removeAll(expected.entrySet());
    assertThat(found).isEmpty();
  }

  private static Map<String, String> verdicts(Path directory) {
    Map<String, String> verdicts = new TreeMap<>();
    Shell.run(directory, "cat *.txt")
        .lines()
        .forEach(line -> verdicts.put(line.split(" ", 2)[0], line.split(" ", 2)[1]));
    assertThat(Collections.frequency(verdicts.values(), "finished")).isEqualTo(18);

    return verdicts;
  }
}
