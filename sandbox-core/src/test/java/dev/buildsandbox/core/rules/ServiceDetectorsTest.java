package dev.buildsandbox.core.rules;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;

import dev.buildsandbox.core.testing.MadeUpWork;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ServiceDetectorsTest {
  @TempDir Path temp;

  @Test
  void theValueThatNpmAsksForDoesNotCount() throws IOException {
    Project project =
        MadeUpWork.observed(
            temp,
            trace -> {
              trace.copyAllVariables();
              trace.askForVariable("GITHUB_SHA", "npm-cli.js");
            });
    project.set("GITHUB_SHA", "1111111111");
    project.expectRelianceOn("service-detectors", EXECUTED);

    project.set("GITHUB_SHA", "2222222222").expect(UP_TO_DATE);
  }

  @Test
  void theValueThatAnotherProgramAsksForDoes() throws IOException {
    Project project =
        MadeUpWork.observed(temp, trace -> trace.askForVariable("GITHUB_SHA", "stamp.js"));
    project.set("GITHUB_SHA", "1111111111").expect(EXECUTED);

    project.set("GITHUB_SHA", "2222222222").expect(EXECUTED);
  }
}
