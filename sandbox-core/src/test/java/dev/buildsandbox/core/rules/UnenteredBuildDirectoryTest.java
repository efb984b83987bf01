package dev.buildsandbox.core.rules;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;

import dev.buildsandbox.core.testing.MadeUpWork;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class UnenteredBuildDirectoryTest {
  @TempDir Path temp;

  @Test
  void aBuildDirectoryThatAppearsIsNotInTheListing() throws IOException {
    Project project = MadeUpWork.observed(temp, trace -> trace.at("").listed());
    project.write("src/in", "one");
    project.expectRelianceOn("unentered-build-directory", EXECUTED);

    project.write("target/classes/A.class", "a").expect(UP_TO_DATE);
    project.write("other/file", "a").expect(EXECUTED);
  }
}
