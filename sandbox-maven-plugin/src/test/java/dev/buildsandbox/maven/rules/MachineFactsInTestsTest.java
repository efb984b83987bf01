package dev.buildsandbox.maven.rules;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MachineFactsInTestsTest {
  @TempDir Path temp;

  @Test
  void aFactCountsIfTheProjectsOwnClassNamesIt() throws IOException {
    Project project = MadeUpTests.of(temp, trace -> trace.read("classes/A.class"));
    project.write("classes/A.class", "availableProcessors");

    assertThat(project.expect(EXECUTED).effects().files()).containsKey("${machine}/processors");
  }

  @Test
  void aFactThatOnlyALibraryNamesDoesNotCount() throws IOException {
    Project project =
        MadeUpTests.of(temp, trace -> trace.read(MadeUpTests.libraryOf(trace.root())));
    project.writeJar(MadeUpTests.LIBRARY, "availableProcessors", 0);

    Manifest manifest = project.expectRelianceOn("machine-facts-in-tests", EXECUTED);

    assertThat(manifest.effects().files()).doesNotContainKey("${machine}/processors");
  }
}
