package dev.buildsandbox.maven.rules;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;

import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TestLibrariesTest {
  @TempDir Path temp;

  private Project reading(String file) {
    return MadeUpTests.of(
            temp,
            trace -> {
              trace.copyAllVariables();
              trace.read(trace.root().resolve(file).normalize());
            })
        .write(file, " GITHUB_SHA ")
        .set("GITHUB_SHA", "1111111111");
  }

  @Test
  void aNameInALibraryIsNoEvidence() throws IOException {
    Project project = reading(MadeUpTests.LIBRARY);
    project.expectRelianceOn("test-libraries", EXECUTED);

    project.set("GITHUB_SHA", "2222222222").expect(UP_TO_DATE);
  }

  @Test
  void aNameInAClassOfTheProjectIs() throws IOException {
    Project project = reading("classes/A.class");
    project.expect(EXECUTED);

    project.set("GITHUB_SHA", "2222222222").expect(EXECUTED);
  }
}
