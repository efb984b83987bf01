package dev.buildsandbox.core.ownership;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.FROM_CACHE;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static dev.buildsandbox.core.ownership.Generators.action;
import static dev.buildsandbox.core.ownership.Generators.assertQuiet;
import static dev.buildsandbox.core.ownership.Generators.generator;
import static dev.buildsandbox.core.ownership.Generators.tree;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.ownership.Generators.AtEveryLevel;
import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.testing.Project;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** An exclusive output holds exactly what the command produced. */
class ExclusiveOutputsTest {
  @TempDir Path temp;

  private Project exclusive(Level level) {
    Project project = generator(temp, level);
    project.outputs = List.of();
    project.exclusiveOutputs = List.of("src/out/");
    return project;
  }

  @AtEveryLevel
  void aStrayFileIsSavedWhetherOrNotTheCommandRuns(Level level) {
    Project project = exclusive(level).write("src/out/deep/stray", "1").write("src/out/a", "A\n");
    project.expect(EXECUTED);
    assertThat(project.isSafe("src/out/deep/stray", "1")).isTrue();
    assertThat(project.displaced()).hasSize(1);
    project.expect(UP_TO_DATE);
    project.write("src/out/stray", "2").sh("mkdir src/out/empty; ln -s ../in src/out/link");
    project.expect(
        FROM_CACHE,
        "output-changed src/out/empty",
        "output-changed src/out/link",
        "output-changed src/out/stray");
    assertThat(project.isSafe("src/out/stray", "2")).isTrue();
    project.write("src/out/b", "edited").sh("rm src/in/b");
    project.expect(EXECUTED);
    assertThat(project.isSafe("src/out/b", "edited")).isTrue();
    assertThat(project.sh("ls -A src/out src/in")).isEqualTo("src/in:\na\n\nsrc/out:\na\n");
  }

  @AtEveryLevel
  void inTheBuildDirectoryAStrayFileIsDeleted(Level level) {
    Project project = exclusive(level).script("cp src/in/a target").write("target/stray", "");
    project.exclusiveOutputs = List.of("target/");
    project.expect(EXECUTED);
    project.expect(UP_TO_DATE);
    assertThat(project.sh("ls target")).isEqualTo("a\nsandbox\n");
    assertQuiet(project);
  }

  @AtEveryLevel
  void aWideInputDoesNotReachIntoIt(Level level) {
    Project project = exclusive(level).write("src/out/hand", "mine");
    project.inputs = List.of("src");
    assertThat(project.failure())
        .contains("holds the input src/out/hand", "<exclude>src/out</exclude>");
    project.sh("mv src/out/hand .");
    project.expect(EXECUTED);
    project.write("src/out/stray", "1").expect(FROM_CACHE, "output-changed src/out/stray");
    assertThat(tree(project)).isEqualTo("a:A b:B");
  }

  @ParameterizedTest
  @CsvSource({"../,the workspace", "./,a module", "src/,the input src/in", "src/in/a,the input"})
  void oneThatHoldsTooMuchIsRefused(String output, String held) {
    Project project = new Project(temp).write("app/src/in/a", "mine");
    project.module = "app";
    project.inputs = List.of("src/in");
    project.exclusiveOutputs = List.of(output);
    List<String> errors = new ArrayList<>();
    Throwable refusal = catchThrowable(() -> errors.add(project.script("true").failure()));
    assertThat(refusal instanceof SandboxException ? refusal.getMessage() : errors.get(0))
        .contains("holds " + held, "<outputs>");
    assertThat(project.commandsRun()).isZero();
    assertThat(project.read("app/src/in/a")).isEqualTo("mine");
  }

  @Test
  void aLaterActionMayAddToItAndAnEarlierOneMayNot() {
    Project project = exclusive(Level.DIRECTORY);
    Project other =
        action(
            temp, "checkout", Level.DIRECTORY, "other", "echo C > src/out/c", "src/in", "src/out/");
    assertThat(Project.together(project, other, project, other))
        .extracting(Manifest::error)
        .containsOnly("");
    assertThat(tree(project)).isEqualTo("a:A b:B c:C");
    assertQuiet(project);
    assertThat(Project.together(other, project).get(1).error())
        .contains("src/out/c", "test:app:other");
  }
}
