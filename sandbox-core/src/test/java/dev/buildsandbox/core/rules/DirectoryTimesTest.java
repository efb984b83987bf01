package dev.buildsandbox.core.rules;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;

import dev.buildsandbox.core.testing.MadeUpWork;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DirectoryTimesTest {
  @TempDir Path temp;

  @Test
  void theNamesInADirectoryStandInForItsTime() throws IOException {
    Project project = MadeUpWork.observed(temp, trace -> trace.at(temp.resolve("fonts")).probed());
    project.write("../fonts/a", "a");
    project.expectRelianceOn("directory-times", EXECUTED);

    project.setTime("../fonts", 1).expect(UP_TO_DATE);
    project.write("../fonts/b", "b").expect(EXECUTED);
  }

  @Test
  void theyDoNotCountIfTheStepWentOnIntoTheDirectory() throws IOException {
    Project project =
        MadeUpWork.observed(temp, trace -> trace.at(temp.resolve("fonts")).probed().entered());
    project.write("../fonts/a", "a").expect(EXECUTED);

    project.write("../fonts/b", "b").expect(UP_TO_DATE);
  }
}
