package dev.buildsandbox.core.rules;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.testing.MadeUpWork;
import dev.buildsandbox.core.testing.Project;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The name is an address, so that no name server is asked. */
class NameLookupsTest {
  @TempDir Path temp;

  @Test
  void aNameThatWasOnlyLookedUpCountsByItsAnswer() {
    Project project = MadeUpWork.observed(temp, trace -> trace.lookUp("127.0.0.2"));

    assertThat(project.expectRelianceOn("name-lookups", EXECUTED).effects().files())
        .containsEntry("${addressesOf}/127.0.0.2", "link 127.0.0.2");
    project.expect(UP_TO_DATE);
  }

  @Test
  void aConnectionIsStillTheNetwork() {
    Project project =
        MadeUpWork.observed(
            temp,
            trace -> {
              trace.lookUp("127.0.0.2");
              trace.connect("127.0.0.2:443", "java");
            });

    assertThat(project.expect(EXECUTED).notCachedBecause()).contains("(127.0.0.2:443)");
  }

  @Test
  void soIsAQuestionThatTheStepPutToANameServerItself() {
    Project project = MadeUpWork.observed(temp, trace -> trace.connect("127.0.0.1:53", "java"));

    assertThat(project.expect(EXECUTED).notCachedBecause()).contains("(127.0.0.1:53)");
  }
}
