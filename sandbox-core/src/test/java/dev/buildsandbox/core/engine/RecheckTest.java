package dev.buildsandbox.core.engine;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.FAILED;
import static dev.buildsandbox.core.manifest.Outcome.FROM_CACHE;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.files.Difference;
import dev.buildsandbox.core.inspect.Policy;
import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.manifest.ManifestFiles;
import dev.buildsandbox.core.manifest.Outcome;
import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.testing.Project;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The commands here go by a file that no key holds, as others go by the clock. */
class RecheckTest {
  @TempDir Path temp;

  private Project checkout(String name, boolean isDeclared, String script) {
    Project project = new Project(temp, name);
    String whole =
        "mkdir -p target/out; clock=$(cat '%s' 2>/dev/null || echo 1); %s"
            .formatted(temp.resolve("runs/clock"), script);
    return isDeclared ? project.script(whole) : project.inferred(whole);
  }

  private static Project rechecking(Project project, String share) {
    project.settings.put("sandbox.recheck", share);
    return project;
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void everyKindOfHitRunsAndAMissIsNoRecheck(boolean isDeclared) {
    String script = "echo a > target/out/a; echo b > target/out/b; chmod 600 target/out/b";
    Project project = rechecking(checkout("first", isDeclared, script), "true");
    assertThat(project.expect(EXECUTED, "first-run").recheck()).isNull();

    assertThat(
            rechecking(checkout("second", isDeclared, script), "1")
                .expect(EXECUTED, "rechecked")
                .recheck())
        .isEqualTo(new Manifest.Rechecked(FROM_CACHE, List.of(), false));
    assertThat(project.expect(EXECUTED, "rechecked").recheck())
        .isEqualTo(new Manifest.Rechecked(UP_TO_DATE, List.of(), false));
    assertThat(project.console.warnings).isEmpty();
    assertThat(rechecking(project, "false").expect(UP_TO_DATE).recheck()).isNull();
  }

  @Test
  void aToolThatHasNothingLeftToDoDoesNotDiffer() {
    Project project =
        checkout(
            "first",
            false,
            "[ -e target/out/a ] || { echo a > target/out/a; ln -s a target/out/link; }; rm -f junk");
    project.write("junk", "").expect(EXECUTED);

    for (int build = 0; build < 2; build++) {
      assertThat(rechecking(project, "true").expect(EXECUTED).recheck().differences()).isEmpty();
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void eachFileThatDiffersIsNamedAndTheBuildGetsTheNewOne(boolean isDeclared) {
    Project project =
        checkout(
            "first",
            isDeclared,
            "echo $clock > target/out/a; echo same > target/out/b; [ $clock = 1 ] || echo > target/out/c");
    project.expect(EXECUTED);
    project.write("../runs/clock", "2");

    Manifest manifest = rechecking(project, "true").expect(EXECUTED);

    assertThat(manifest.recheck().inWords())
        .containsExactly(
            "target/out/a: its content differs", "target/out/c: only in the second run");
    assertThat(manifest.recheck().withdrawn()).isFalse();
    assertThat(ManifestFiles.read(project.step().manifest()).recheck())
        .isEqualTo(manifest.recheck());
    assertThat(project.console.warnings)
        .singleElement()
        .asString()
        .contains("would have been up-to-date", "target/out/a");
    assertThat(project.read("target/out/a")).isEqualTo("2\n");
    assertThat(new Policy(List.of(), Level.NONE, false, false, false, true).violations(manifest))
        .singleElement()
        .asString()
        .contains("target/out/a");
    assertThat(new Policy(List.of(), Level.NONE, false, false, false, false).violations(manifest))
        .isEmpty();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aPassThatHasGoneStaleFailsTheBuildAndIsWithdrawn(boolean isDeclared) {
    String script = "echo a > target/out/a; [ $clock = 1 ] || exit 3";
    checkout("first", isDeclared, script).write("../runs/clock", "1").expect(EXECUTED);
    Project second = checkout("second", isDeclared, script).write("../runs/clock", "2");

    assertThat(rechecking(second, "true").expect(FAILED).recheck())
        .isEqualTo(
            new Manifest.Rechecked(
                FROM_CACHE, List.of(new Difference("the exit code", "0, then 3")), true));

    checkout("third", isDeclared, script).expect(FAILED, "withdrawn");
  }

  @Test
  void aShareRunsSomeHitsAndNotAll() {
    Project project = checkout("first", true, "echo a > target/out/a");
    project.expect(EXECUTED);
    rechecking(project, "0.5");
    Set<Outcome> seen = new HashSet<>();
    for (int build = 0; build < 60 && seen.size() < 2; build++) {
      seen.add(project.build().outcome());
    }

    assertThat(seen).containsExactlyInAnyOrder(EXECUTED, UP_TO_DATE);
  }

  @ParameterizedTest
  @ValueSource(strings = {"10", "10%", "0,1", "-0.1", "NaN", "yes"})
  void aWrongShareIsRefusedWithAnExample(String share) {
    assertThat(rechecking(checkout("first", true, "true"), share).failure())
        .contains("sandbox.recheck", "'" + share + "'", "such as 0.1");
  }
}
