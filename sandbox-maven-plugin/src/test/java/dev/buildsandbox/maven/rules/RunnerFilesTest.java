package dev.buildsandbox.maven.rules;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.FROM_CACHE;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RunnerFilesTest {
  @TempDir Path temp;

  private static final String REPORT = MadeUpTests.REPORTS + "/index.html";

  @Test
  void anEarlierReportIsReplacedAndNoInput() throws IOException {
    Project project =
        MadeUpTests.of(
            temp,
            trace -> {
              trace.at(REPORT).probed();
              trace.create(REPORT, "passed");
            });
    Files.createDirectories(project.path(MadeUpTests.REPORTS));
    project.expectRelianceOn("runner-files", EXECUTED);
    project.expect(UP_TO_DATE);

    project.write(REPORT, "from another run").expect(FROM_CACHE);

    assertThat(project.read(REPORT)).isEqualTo("passed");
  }

  @Test
  void aReportThatTheTestsReadIsAnInput() throws IOException {
    Project project = MadeUpTests.of(temp, trace -> trace.read(REPORT)).write(REPORT, "one");
    project.expect(EXECUTED);

    project.write(REPORT, "two").expect(EXECUTED, "input-changed " + REPORT);
  }

  @Test
  void theTimesOfEarlierRunsAreNoInput() throws IOException {
    Project project =
        MadeUpTests.of(temp, trace -> trace.read(".surefire-1A2B", ".surefire-notes"));
    project.expectRelianceOn("runner-files", EXECUTED);

    project.write(".surefire-1A2B", "1,20,CartTest").expect(UP_TO_DATE);
    project.write(".surefire-notes", "mine").expect(EXECUTED, "input-added .surefire-notes");
  }

  @Test
  void aReportThatNamesTheCheckoutServesAnother() {
    MadeUpTests tests =
        new MadeUpTests(trace -> trace.create(REPORT, trace.root() + "/testng.xml"));
    tests
        .in(new Project(temp, "one"))
        .write(MadeUpTests.REPORTS + "/a.txt", "")
        .expectRelianceOn("runner-files", EXECUTED);

    tests.in(new Project(temp, "two")).write(MadeUpTests.REPORTS + "/a.txt", "").expect(FROM_CACHE);
  }

  @Test
  void anyOtherOutputThatNamesTheCheckoutDoesNot() {
    MadeUpTests tests =
        new MadeUpTests(trace -> trace.create("target/reports.txt", trace.root() + "/testng.xml"));
    tests.in(new Project(temp, "one")).write("target/a.txt", "").expect(EXECUTED);

    tests.in(new Project(temp, "two")).write("target/a.txt", "").expect(EXECUTED);
  }
}
