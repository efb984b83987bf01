package dev.buildsandbox.core.rules;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;

import dev.buildsandbox.core.testing.MadeUpWork;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PerRunValuesTest {
  @TempDir Path temp;

  private Project running(String script, String output) {
    return MadeUpWork.observed(
            temp,
            trace -> {
              trace.copyAllVariables();
              trace.read("gen.sh");
              trace.create("out", output);
            })
        .write("gen.sh", script)
        .set("GITHUB_SHA", "1111111111");
  }

  @Test
  void aVariableThatWasOnlyCopiedDoesNotCount() throws IOException {
    Project project = running("echo hello", "hello");
    project.expectRelianceOn("per-run-values", EXECUTED);

    project.set("GITHUB_SHA", "2222222222").expect(UP_TO_DATE);
  }

  @Test
  void itCountsIfAScriptNamesIt() throws IOException {
    Project project = running("test -n $GITHUB_SHA", "hello");
    project.expect(EXECUTED);

    project.set("GITHUB_SHA", "2222222222");
    Files.delete(project.path("out"));
    project.expect(EXECUTED);
  }

  @Test
  void itCountsIfAnOutputHoldsItsValue() throws IOException {
    Project project = running("echo hello", "built from 1111111111");
    project.expect(EXECUTED);

    project.set("GITHUB_SHA", "2222222222");
    Files.delete(project.path("out"));
    project.expect(EXECUTED);
  }
}
