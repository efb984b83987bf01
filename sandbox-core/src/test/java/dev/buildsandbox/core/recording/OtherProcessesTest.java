package dev.buildsandbox.core.recording;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.testing.Needs;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What other processes do is in no key, so a step that looks at them is not cached. */
class OtherProcessesTest {
  @TempDir Path temp;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "cat /proc/$PID/comm",
        "kill -0 $PID",
        "[ -d /proc/$PID ]",
        "ls /proc",
        "cd /proc; cat $PID/stat",
        "pgrep sleep"
      })
  void aLookAtAProcessThatItDidNotStartKeepsAStepOutOfTheCache(String look) throws IOException {
    Needs.tool("pgrep");
    Process other = new ProcessBuilder("sleep", "60").start();
    try {
      Project project = new Project(temp).inferred(look).set("PID", "" + other.pid());

      assertThat(project.expect(EXECUTED).notCachedBecause())
          .contains("a process that it did not start");
      project.expect(EXECUTED);
    } finally {
      other.destroy();
    }
  }

  @Test
  void itsOwnProcessesAndTheMachineAreNoSuchLook() {
    Project project =
        new Project(temp)
            .inferred(
                "sleep 60 & cat /proc/$!/comm /proc/self/stat /proc/$PPID/comm /proc/1/cgroup /proc/cpuinfo; kill -0 $!; kill $!; wait");
    project.expect(EXECUTED);
    project.expect(UP_TO_DATE);
  }
}
