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

class AnyMachineTest {
  @TempDir Path temp;

  @Test
  void aDeclaredStepThatAsksForTheProcessorsDoesNotKeyThem() throws IOException {
    Project project = MadeUpWork.declared(temp, trace -> trace.read("src/gen.py"));
    project.write("src/gen.py", "print(os.cpu_count())");

    Manifest manifest = project.expectRelianceOn("any-machine", EXECUTED);

    assertThat(manifest.effects().files()).doesNotContainKey("${machine}/processors");
  }
}
