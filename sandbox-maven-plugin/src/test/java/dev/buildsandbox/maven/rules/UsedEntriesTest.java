package dev.buildsandbox.maven.rules;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;

import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class UsedEntriesTest {
  private static final long TIME = 1_000_000_000_000L;

  @TempDir Path temp;

  private Project reporting(String... lines) throws IOException {
    return MadeUpTests.of(temp, trace -> trace.reportOnJar(MadeUpTests.OWN_JAR, lines))
        .writeJar(MadeUpTests.OWN_JAR, "one", TIME);
  }

  @Test
  void anEntryThatWasNotLookedUpDoesNotCount() throws IOException {
    Project project = reporting("o0", "eelse/where.txt");
    project.expectRelianceOn("used-entries", EXECUTED);

    project.writeJar(MadeUpTests.OWN_JAR, "two", TIME).expect(UP_TO_DATE);
    project.write(MadeUpTests.OWN_JAR, "no jar").expect(EXECUTED);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "o0 w0", "o0 *", "o1"})
  void aJarCountsWholeUnlessTheReportCoversIt(String report) throws IOException {
    Project project = reporting(report.split(" ", -1));
    project.expect(EXECUTED);

    project.writeJar(MadeUpTests.OWN_JAR, "two", TIME).expect(EXECUTED);
  }
}
