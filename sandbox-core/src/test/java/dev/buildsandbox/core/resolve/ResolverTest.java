package dev.buildsandbox.core.resolve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.buildsandbox.core.engine.Plan;
import dev.buildsandbox.core.engine.StepContext;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ResolverTest {
  @TempDir Path temp;

  private static Resolution resolve(Project project) throws IOException {
    project.settings.put("sandbox.isolation", "directory");
    try (Plan plan = Plan.local(project.job())) {
      return plan.resolved();
    }
  }

  @Test
  void aScriptInTheWorkspaceIsAnInputAndItsInterpreterATool() throws IOException {
    Project project = new Project(temp).script("").write("gen.sh", "#!/bin/sh\n");
    project.path("gen.sh").toFile().setExecutable(true);
    project.executable = "./gen.sh";
    Resolution resolved = resolve(project);
    assertThat(resolved.inputs().keyed())
        .extracting(Entry::path)
        .containsExactly("gen.sh", "src/in.txt");
    assertThat(resolved.tools().onHost()).containsExactly(Path.of("/bin/sh"));
  }

  @Test
  void aWideInputLeavesOutBuildDirectoriesAndState() throws IOException {
    Project project = new Project(temp).script("").write("target/a", "").write(".sandbox/b", "");
    project.inputs = List.of(".");
    assertThat(resolve(project).inputs().keyed())
        .extracting(Entry::path)
        .containsExactly("src/in.txt");
  }

  @Test
  void aMissingProgramOrInputIsNamed() {
    Project project = new Project(temp).script("");
    project.inputs = List.of("target/made");
    assertThatThrownBy(() -> resolve(project))
        .hasMessageContaining("bind this one to a later phase");
    project.executable = "no-such-tool";
    assertThatThrownBy(() -> resolve(project))
        .hasMessageContaining("no-such-tool is not on the PATH");
  }

  @Test
  void pathsAreFoundInsideArguments() {
    assertThat(ArgumentPaths.in(List.of("-Ia", "--out=b", "@c", "d,e")))
        .contains("a", "b", "c", "d", "e");
  }

  @Test
  void whatAWorkerCannotDoIsAnObstacle() throws IOException {
    Project project = new Project(temp).script("");
    project.writable = List.of();
    assertThat(obstacleIn(project)).isEmpty();
    assertThat(obstacleIn(project.rules("secret TOKEN"))).contains("it has a secret");
    project.outputs = List.of("src/");
    assertThat(RemoteEligibility.obstacleIn(project.step(), resolve(project).inputs()))
        .contains("the input src/in.txt lies among its outputs");
  }

  private static Optional<String> obstacleIn(Project project) throws IOException {
    StepContext job = project.job();
    return RemoteEligibility.obstacleIn(
        job.step(), job.environment(null), job.settings(), job.home());
  }
}
