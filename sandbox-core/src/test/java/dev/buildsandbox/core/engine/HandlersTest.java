package dev.buildsandbox.core.engine;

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
import org.junit.jupiter.params.provider.CsvSource;

/** A step without declarations that is stopped gets to finish its handlers, and then it ends. */
@Tag("slow")
class HandlersTest {
  @TempDir Path temp;

  public static void main(String[] arguments) {
    Project project = project(Path.of(arguments[0]), arguments[1], Integer.parseInt(arguments[2]));
    project.cache = Boolean.parseBoolean(arguments[3]);
    project.build();
  }

  /** One of its children can only be killed. */
  private static Project project(Path base, String signal, int seconds) {
    return new Project(base)
        .inferred(
            ("exec >/dev/null 2>&1; trap 'sleep %d && touch cleaned; exit' %s;"
                    + " (trap '' INT TERM; touch started; while [ -e started ]; do sleep 0.1; done) &"
                    + " wait # %s")
                .formatted(seconds, signal, base.resolve("marker")));
  }

  /**
   * The longest handler outlasts the build. A minus stands for its process group, as for Ctrl-C.
   */
  @ParameterizedTest
  @CsvSource({
    "INT, -, INT, 3, true",
    "INT, -, INT, 3, false",
    "TERM, '', TERM, 10, true",
    "KILL, -, TERM, 3, true"
  })
  void aSignalToTheBuild(String sent, String group, String handled, int seconds, boolean cached)
      throws Exception {
    Project project = new Project(temp).traced();
    Process build =
        Builder.start(
            List.of("setsid", "env", "--default-signal"),
            HandlersTest.class,
            temp.toString(),
            handled,
            "" + seconds,
            "" + cached);
    Shell.await("the command starts", () -> Files.exists(project.path("started")));
    Shell.run(temp, "kill -" + sent + " " + group + build.pid());
    build.waitFor();
    Shell.await("all of it ends", () -> !Shell.isRunning(project.home() + "/native"));
    assertThat(Shell.isRunning(temp.resolve("marker").toString())).isFalse();
    assertThat(project.path("cleaned")).exists();
    assertThat(project.home().resolve("cache/results")).doesNotExist();
  }

  @Test
  void aTimeOutWaitsForTheHandlerUnlessStopTimeoutIsSet() {
    Project project = project(temp, "TERM", 3);
    project.timeout = 1500;
    assertThat(project.failure()).contains("timed out");
    assertThat(Shell.isRunning(temp.resolve("marker").toString())).isFalse();
    project.sh("rm cleaned");
    project.stopTimeout = 2000;
    assertThat(project.failure()).contains("timed out");
    assertThat(project.path("cleaned")).doesNotExist();
  }

  @Test
  void aChildThatOutlivesTermDoesNotHoldUpATimeOut() {
    Project project =
        new Project(temp)
            .inferred("(trap 'sleep 6; touch late' TERM; sleep 60 & wait) >/dev/null 2>&1 & wait");
    project.timeout = 500;

    assertThat(project.failure()).contains("timed out");
    assertThat(project.path("late")).doesNotExist();
  }
}
