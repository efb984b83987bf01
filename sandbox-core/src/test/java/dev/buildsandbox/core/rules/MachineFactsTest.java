package dev.buildsandbox.core.rules;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.testing.MadeUpWork;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MachineFactsTest {
  @TempDir Path temp;

  @Test
  void aFactCountsIfTheProjectsOwnScriptNamesIt() throws IOException {
    Project project = MadeUpWork.observed(temp, trace -> trace.read("gen.py"));
    project.write("gen.py", "print(os.cpu_count())");

    assertThat(project.expect(EXECUTED).effects().files()).containsKey("${machine}/processors");
  }

  @Test
  void aFactThatOnlyAnInstalledScriptNamesDoesNotCount() throws IOException {
    Project project = MadeUpWork.observed(temp, trace -> trace.read("site-packages/pool.py"));
    project.write("site-packages/pool.py", "print(os.cpu_count())");

    Manifest manifest = project.expectRelianceOn("machine-facts", EXECUTED);

    assertThat(manifest.effects().files()).doesNotContainKey("${machine}/processors");
  }
}
