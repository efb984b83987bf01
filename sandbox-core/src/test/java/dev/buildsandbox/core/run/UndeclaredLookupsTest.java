package dev.buildsandbox.core.run;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.testing.LinuxLevels;
import dev.buildsandbox.core.testing.Project;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class UndeclaredLookupsTest {
  @TempDir Path temp;

  @ParameterizedTest
  @EnumSource(names = {"NAMESPACE", "LANDLOCK", "DIRECTORY"})
  void aFailureNamesTheFileThoughTheCommandDidNot(Level level) {
    Project project =
        new Project(temp)
            .traced()
            .at(level)
            .script("[ -f conf/tsconfig.json ] || [ -f nowhere ] || [ -d vendor ]")
            .write("conf/tsconfig.json", "{}")
            .write("vendor/a", "");
    assertThat(project.failure())
        .contains("<input>conf/tsconfig.json</input>", "<input>vendor</input>")
        .doesNotContain("nowhere", "<input>conf</input>");
  }

  @ParameterizedTest
  @LinuxLevels
  void aBuildThatPassesWarnsUnlessItIsMeant(Level level) {
    Project project =
        new Project(temp)
            .traced()
            .at(level)
            .script(
                "[ ! -f .env ] || . ./.env; [ ! -f .env ] || [ -d docs ]; [ -e target/out/a ] || echo > target/out/a")
            .write(".env", "")
            .write("docs/a", "");
    project.expect(EXECUTED);
    assertThat(project.console.warnings)
        .singleElement()
        .asString()
        .contains("<input>.env</input>", "<exclude>.env</exclude>")
        .doesNotContain("docs");
    assertThat(project.expect(UP_TO_DATE).effects().coverage().undeclared())
        .containsExactly(".env");
    assertThat(project.console.warnings).singleElement().asString().contains("<input>.env</input>");
    project.excludes = List.of(".env");
    project.write("src/in.txt", "two").expect(EXECUTED);
    assertThat(project.console.warnings).isEmpty();
  }

  @Test
  void inPlaceTheFileIsThereAndSoItIsKeyed() {
    Project project =
        new Project(temp).traced().at(Level.NONE).script("cp .env target/out").write(".env", "1");
    project.expect(EXECUTED);
    project.write(".env", "2").expect(EXECUTED, "input-changed .env");
  }
}
