package dev.buildsandbox.core.rules;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.testing.MadeUpWork;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PathsInOutputsTest {
  @TempDir Path temp;

  private Map<String, String> filesOfAStepThatWrites(String machine, String text) {
    Project project =
        MadeUpWork.declared(temp.resolve(machine), trace -> trace.create("out", text));
    project.outputs = List.of("out");
    return project.expectRelianceOn("paths-in-outputs", EXECUTED).effects().files();
  }

  @Test
  void theLocalRepositoryCountsOnlyIfAnOutputHoldsItsPath() throws IOException {
    assertThat(filesOfAStepThatWrites("a", "some text"))
        .doesNotContainKey("${pathOf}/localRepository");
    assertThat(filesOfAStepThatWrites("b", temp.resolve("b/user/.m2/repository") + "/a.jar"))
        .containsKey("${pathOf}/localRepository");
  }
}
