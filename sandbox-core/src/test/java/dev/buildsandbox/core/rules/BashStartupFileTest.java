package dev.buildsandbox.core.rules;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.testing.MadeUpWork;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BashStartupFileTest {
  @TempDir Path temp;

  @Test
  void theFileCountsByItsContentUnderAnyName() throws IOException {
    Path[] file = {null};
    Project project =
        MadeUpWork.observed(
            temp,
            trace -> {
              trace.askForVariable("BASH_ENV", "bash");
              trace.read(file[0]);
            });

    file[0] = startJob(project, "1", "export MODE=fast");
    project.expectRelianceOn("bash-startup-file", EXECUTED);
    file[0] = startJob(project, "2", "export MODE=fast");
    project.expect(UP_TO_DATE);
    file[0] = startJob(project, "3", "export MODE=slow");
    project.expect(EXECUTED, "variable-changed BASH_ENV");
  }

  @Test
  void aPerRunVariableThatTheFileNamesCountsForARealBash() throws IOException {
    Project project = new Project(temp).inferred("echo ${#TAG} >length").set("CIRCLE_TAG", "v1");
    project.executable = "/bin/bash";
    startJob(project, "1", "TAG=$CIRCLE_TAG");
    project.expect(EXECUTED);
    startJob(project, "2", "TAG=$CIRCLE_TAG");
    project.expect(UP_TO_DATE);

    project.set("CIRCLE_TAG", "v10").expect(EXECUTED);

    assertThat(project.read("length")).isEqualTo("3\n");
  }

  private static Path startJob(Project project, String id, String content) throws IOException {
    Path file = Files.writeString(project.base.resolve(".bash_env-" + id), content);
    project.set("BASH_ENV", file.toString());
    return file;
  }
}
