package dev.buildsandbox.maven.surefire;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.FAILED;
import static dev.buildsandbox.core.manifest.Outcome.FROM_CACHE;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.manifest.Outcome;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Which files that a real JVM leaves behind end its hits. */
@Tag("slow")
class LeftoversTest {
  private static final String LOG = "target/logs/test.log";

  @TempDir Path temp;
  private Project project;

  @BeforeEach
  void makeProject() throws IOException {
    project = new Project(temp).traced().write("target/other", "");
    RealJvm.install(LeftoverProbe.class, project.path("classes"));
  }

  @Test
  void aHitAppendsToALogAsARunWould() throws IOException {
    assertThat(run("append")).isEqualTo(EXECUTED);
    assertThat(run("append")).isEqualTo(FROM_CACHE);
    assertThat(project.read(LOG)).isEqualTo("line\nline\n");

    project.sh("rm -r target/logs");

    assertThat(run("append")).isEqualTo(FROM_CACHE);
    assertThat(project.read(LOG)).isEqualTo("line\n");
  }

  @Test
  void whatALogHeldIsNeitherStoredNorLost() throws IOException {
    project.write(LOG, "earlier\n");
    assertThat(run("append")).isEqualTo(EXECUTED);
    project.write(LOG, "other\n");

    assertThat(run("append")).isEqualTo(FROM_CACHE);

    assertThat(project.read(LOG)).isEqualTo("other\nline\n");
  }

  @Test
  void aDirectoryInThePlaceOfALogFailsAsItWouldWithoutTheCache() throws IOException {
    run("append");
    project.sh("rm " + LOG + " && mkdir " + LOG);

    assertThat(run("append")).isEqualTo(FAILED);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "append read",
        "append measure",
        "lookFor append",
        "append rename",
        "appendOnlyIfThere"
      })
  void aLogThatIsUsedInAnotherWayIsAnInput(String uses) throws IOException {
    project.write(LOG, "earlier\n");
    assertThat(run(uses)).isEqualTo(EXECUTED);
    project.write(LOG, "other\n");

    assertThat(run(uses)).isEqualTo(EXECUTED);
  }

  @Test
  void aNewDirectoryOfRandomNamesEndsNoHits() throws IOException {
    assertThat(run("random")).isEqualTo(EXECUTED);

    assertThat(run("random")).isEqualTo(UP_TO_DATE);
  }

  @ParameterizedTest
  @ValueSource(strings = {"random fixed", "random count"})
  void oneThatHoldsMoreOrIsListedDoes(String uses) throws IOException {
    assertThat(run(uses)).isEqualTo(EXECUTED);

    assertThat(run(uses)).isEqualTo(EXECUTED);
  }

  private Outcome run(String uses) throws IOException {
    List<String> arguments = List.of((LeftoverProbe.class.getName() + " " + uses).split(" ", -1));
    return RealJvm.run(
            project,
            Path.of(System.getProperty("java.home")),
            List.of(project.path("classes")),
            arguments)
        .outcome();
  }
}
