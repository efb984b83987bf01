package dev.buildsandbox.maven.rules;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.manifest.Outcome;
import dev.buildsandbox.core.testing.Project;
import dev.buildsandbox.maven.surefire.LeftoverProbe;
import dev.buildsandbox.maven.surefire.RealJvm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("slow")
class OverwrittenOutputsTest {
  private static final String REPORT = "target/logs/test.log";

  @TempDir Path temp;
  private Project project;

  @BeforeEach
  void makeProject() throws IOException {
    project = new Project(temp).traced().write("target/logs/other", "");
    RealJvm.install(LeftoverProbe.class, project.path("classes"));
  }

  @Test
  void aFileThatDiffersInEachRunSettlesOnceItWasFound() throws IOException {
    run("overwrite");
    assertThat(run("overwrite")).isEqualTo(EXECUTED);

    assertThat(run("overwrite")).isEqualTo(UP_TO_DATE);
  }

  @ParameterizedTest
  @ValueSource(strings = {"read", "measure"})
  void oneThatTheTestsLookIntoNeverDoes(String use) throws IOException {
    project.write(REPORT, "first");
    run(use, "overwrite");
    run(use, "overwrite");

    assertThat(run(use, "overwrite")).isEqualTo(EXECUTED);
  }

  @Test
  void aPassThatFoundTheFileIsNoHitWithoutIt() throws IOException {
    run("overwrite");
    run("lookFor", "overwrite");

    Files.delete(project.path(REPORT));

    assertThat(run("lookFor", "overwrite")).isEqualTo(EXECUTED);
  }

  private Outcome run(String... uses) throws IOException {
    return RealJvm.run(
            project,
            Path.of(System.getProperty("java.home")),
            List.of(project.path("classes")),
            Stream.concat(Stream.of(LeftoverProbe.class.getName()), Stream.of(uses)).toList())
        .outcome();
  }
}
