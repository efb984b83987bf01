package dev.buildsandbox.core.step;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.testing.Project;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DeclarationsTest {
  @TempDir Path temp;

  private Layout layout() {
    Project project = new Project(temp);
    project.module = "app";
    return project.step().layout();
  }

  @Test
  void anOutputIsNamedFromTheWorkspace() {
    assertThat(Output.parse(" target\\gen/ ", layout()))
        .isEqualTo(new Output("app/target/gen", true));
    assertThat(layout().typed("lib/a")).isEqualTo("../lib/a");
  }

  @ParameterizedTest
  @CsvSource({
    "../../x,leaves the workspace",
    "target/*.c,is a glob",
    "../.git/x,keeps its own files",
    "target/sandbox,keeps its own files"
  })
  void anImpossibleOutputIsRefused(String typed, String cause) {
    assertThatThrownBy(() -> Output.parse(typed, layout())).hasMessageContaining(cause);
  }

  @Test
  void aPathIsDisplayedAlikeInEveryCheckout() {
    Layout layout = layout();
    assertThat(layout.display(Value.of("-I" + layout.module() + "/a:" + layout.workspace() + "2")))
        .isEqualTo("-Iapp/a:" + layout.workspace() + "2");
    Path jar = layout.localRepository().resolve("a.jar");
    assertThat(layout.portableName(jar)).isEqualTo("${localRepository}/a.jar");
    assertThat(layout.fromPortableName(layout.portableName(jar))).isEqualTo(jar);
  }

  @Test
  void aLineIsSplitAtSpacesOutsideQuotes() {
    assertThat(CommandLine.split(" a 'b \"c' d\\e \"\" x'y z'"))
        .containsExactly("a", "b \"c", "d\\e", "", "xy z");
    assertThatThrownBy(() -> CommandLine.split("a 'b")).hasMessageContaining("does not close");
  }

  @ParameterizedTest
  @ValueSource(strings = {"plain", "a/b:c", "50%+ü"})
  void anyExecutionIdGivesOneFileNameAndComesBack(String execution) {
    String name = new StepId("g:a", execution).fileName();
    assertThat(name).doesNotContain("/", ":");
    assertThat(StepId.executionOf(name)).isEqualTo(execution);
  }

  @Test
  void parametersNarrowTheLevels() {
    Project project = new Project(temp).script("true");
    project.keepPaths = true;
    assertThat(project.step().confinement().usableLevels())
        .containsExactly(Level.NAMESPACE, Level.NONE);
    project.uid = 7;
    assertThat(project.step().confinement().usableLevels()).containsExactly(Level.NAMESPACE);
  }
}
