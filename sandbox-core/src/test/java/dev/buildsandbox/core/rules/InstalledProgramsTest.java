package dev.buildsandbox.core.rules;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;

import dev.buildsandbox.core.testing.MadeUpWork;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class InstalledProgramsTest {
  @TempDir Path temp;

  private Project running(String program) {
    return MadeUpWork.observed(
            temp,
            trace -> {
              trace.copyAllVariables();
              trace.at(program).run();
            })
        .write(program, "\177ELF GITHUB_SHA ")
        .set("GITHUB_SHA", "1111111111");
  }

  @Test
  void aNameInAWellKnownProgramIsNoEvidence() throws IOException {
    Project project = running("node");
    project.expectRelianceOn("installed-programs", EXECUTED);

    project.set("GITHUB_SHA", "2222222222").expect(UP_TO_DATE);
  }

  @Test
  void aNameInAnyOtherProgramIs() throws IOException {
    Project project = running("stamp");
    project.expect(EXECUTED);

    project.set("GITHUB_SHA", "2222222222").expect(EXECUTED);
  }
}
