package dev.buildsandbox.core.rules;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;

import dev.buildsandbox.core.testing.MadeUpWork;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OwnResultsTest {
  @TempDir Path temp;

  @Test
  void aStepThatFindsItsOwnResultIsUpToDate() throws IOException {
    Project project =
        MadeUpWork.observed(
            temp,
            trace -> {
              trace.at("out").probed();
              trace.create("out", "made");
            });
    project.expectRelianceOn("own-results", EXECUTED);

    project.expect(UP_TO_DATE);
  }
}
