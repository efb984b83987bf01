package dev.buildsandbox.core.trace;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assumptions.assumeThat;

import dev.buildsandbox.core.base.Workers;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReadListTest {
  @TempDir Path temp;

  /**
   * The command looks for a sign that the plugin has opened the file, which is a new time of
   * access.
   */
  @Test
  void aFileIsReadWhileTheCommandStillRuns() throws IOException {
    Project project =
        new Project(temp)
            .inferred(
                "exec 3< data; for i in $(seq 500); do test \"$(stat -c %X data)\" = 0 || exit 0; sleep 0.01; done; exit 1");
    project
        .write("data", "1")
        .write("probe", "1")
        .sh("touch -a -d @0 data probe; cat probe; sleep 0.05");
    assumeThat(project.sh("stat -c %X probe").strip())
        .as("a file system with times of access")
        .isNotEqualTo("0");

    project.expect(EXECUTED);
  }

  @Test
  void aFileThatChangesAfterItWasHashedKeepsTheResultOutOfTheCache() {
    Project project =
        new Project(temp)
            .inferred(
                "cat data > out; for i in 1 2 3 4 5; do sleep 0.05; done; echo > hashed; until [ -e edited ]; do sleep 0.01; done");
    project.write("data", "1").sh("sleep 0.05");
    Workers.start(
        "edit",
        () ->
            project.sh("until [ -e hashed ]; do sleep 0.01; done; printf 2 > data; echo > edited"));

    assertThat(project.expect(EXECUTED).notCachedBecause()).contains("data");
  }
}
