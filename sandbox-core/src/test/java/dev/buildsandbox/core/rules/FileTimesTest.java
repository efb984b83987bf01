package dev.buildsandbox.core.rules;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;

import dev.buildsandbox.core.testing.MadeUpWork;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FileTimesTest {
  @TempDir Path temp;

  @Test
  void theTimeOfAFileThatWasReadDoesNotCount() throws IOException {
    Project project = MadeUpWork.observed(temp, trace -> trace.at("in").probed().read());
    project.write("in", "one");
    project.expectRelianceOn("file-times", EXECUTED);

    project.setTime("in", 1).expect(UP_TO_DATE);
  }

  @Test
  void theTimeOfAFileWhoseContentWasNotWantedDoes() throws IOException {
    Project project = MadeUpWork.observed(temp, trace -> trace.at("in").timed());
    project.write("in", "one").expect(EXECUTED);

    project.setTime("in", 1).expect(EXECUTED);
  }
}
