package dev.buildsandbox.core.engine;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.testing.Project;
import dev.buildsandbox.core.testing.Shell;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a step without declarations leaves running goes on, as in a plain build. */
@Tag("slow")
class LeftRunningTest {
  /**
   * It answers one request through its temporary directory, and ends with the test at the latest.
   */
  private static final String SERVER =
      """
      own=$(mktemp); echo "$own" >"started.$1"
      while [ -e server.sh ] && [ ! -e "request.$1" ]; do sleep 0.05; done
      cat "request.$1" >>"$own" && cp "$own" "half.$1" && mv "half.$1" "answer.$1"
      """;

  @TempDir Path temp;

  public static void main(String[] arguments) {
    project(Path.of(arguments[0]), "nohup sh server.sh 1 &", Boolean.parseBoolean(arguments[1]))
        .expect(EXECUTED);
  }

  private static Project project(Path base, String script, boolean cached) {
    Project project = new Project(base).inferred(script).write("server.sh", SERVER);
    project.cache = cached;
    return project;
  }

  private static void assertAnswers(Project project, int server) {
    project.sh("echo hello >next; mv next request." + server);
    Shell.await("the server answers", () -> Files.exists(project.path("answer." + server)));
    assertThat(project.read("answer." + server)).isEqualTo("hello\n");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aServerOutlivesTheBuildAndItsLauncherEndsWithIt(boolean cached) throws Exception {
    Builder.assertEndsWell(
        Builder.start(List.of(), LeftRunningTest.class, temp.toString(), "" + cached));
    Project project = new Project(temp);
    assertThat(Shell.isRunning(project.home() + "/native")).isTrue();
    assertAnswers(project, 1);
    Shell.await("the launcher ends", () -> !Shell.isRunning(project.home() + "/native"));
  }

  @Test
  void theNextBuildRunsAgainAndLeavesTheFirstServersFilesAlone() {
    Project project =
        project(
            temp,
            "ls -A $TMPDIR; n=$(cat number); setsid sh server.sh $n >/dev/null 2>&1 &"
                + " until [ -s started.$n ]; do sleep 0.02; done",
            true);
    for (String number : List.of("1", "2")) {
      project.write("number", number).expect(EXECUTED);
      assertThat(project.console.messages()).containsPattern("not cached: it left .*sh.* running");
      assertThat(project.console.output()).isEmpty();
      assertThat(project.console.warnings).isEmpty();
    }
    assertThat(project.home().resolve("cache/results")).doesNotExist();
    Path first = Path.of(project.read("started.1").strip());
    assertThat(first).exists();
    assertAnswers(project, 1);
    assertAnswers(project, 2);
    Shell.await("the launchers end", () -> !Shell.isRunning(project.home() + "/native"));
    project.inferred("true").expect(EXECUTED);
    assertThat(first.getParent()).doesNotExist();
  }

  @Test
  void aLaterStepStopsIt() {
    Project project =
        project(temp, "while [ -e server.sh ]; do sleep 0.05; done & echo $! >pid", true);
    project.expect(EXECUTED);
    project.id = "stop";
    project
        .inferred("kill $(cat pid); while kill -0 $(cat pid) 2>/dev/null; do sleep 0.02; done")
        .expect(EXECUTED);
  }

  @Test
  void allThatTheCommandPrintedArrivesThoughAProcessHoldsItsOutput() {
    Project project = project(temp, "nohup sh server.sh 1 & seq 100000", true);
    project.expect(EXECUTED);
    assertThat(project.console.output().lines()).hasSize(100_000);
    assertAnswers(project, 1);
  }

  @Test
  void aProcessThatNeverStopsPrintingDoesNotHoldTheBuild() {
    project(temp, "while [ -e server.sh ]; do echo more; sleep 0.01; done &", true)
        .expect(EXECUTED);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "bash -c 'seq 1000 > >(sleep 1; sort >sorted)'",
        "(sleep 1; seq 1000 >sorted) >/dev/null 2>&1 &"
      })
  void aProcessThatEndsAMomentLaterLeavesTheStepCached(String script) {
    Project project = project(temp, script, true);
    project.expect(EXECUTED);
    assertThat(project.read("sorted").lines()).hasSize(1000);
    project.build();
    project.expect(UP_TO_DATE);
  }
}
