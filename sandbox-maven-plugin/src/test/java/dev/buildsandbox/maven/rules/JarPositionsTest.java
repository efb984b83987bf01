package dev.buildsandbox.maven.rules;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;

import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class JarPositionsTest {
  private static final String NEXT_VERSION = "lib/own-2.jar";
  private static final long TIME = 1_000_000_000_000L;

  @TempDir Path temp;

  private String jar = MadeUpTests.OWN_JAR;

  private Project afterANewVersion(String settings, String... report) throws IOException {
    MadeUpTests tests =
        new MadeUpTests(
            trace -> {
              trace.read("settings");
              trace.reportOnJar(jar, report);
            });
    Project project =
        tests.in(new Project(temp)).write("settings", settings).writeJar(jar, "one", TIME);
    project.expect(EXECUTED);
    jar = NEXT_VERSION;
    tests.ownJar = jar;
    return project.writeJar(jar, "one", TIME);
  }

  @Test
  void theSameJarUnderAnotherNameRerunsNothing() throws IOException {
    afterANewVersion("", "o0").expectRelianceOn("jar-positions", UP_TO_DATE);
  }

  @Test
  void theNameCountsIfAFileThatWasReadHoldsIt() throws IOException {
    afterANewVersion("start=../own.jar", "o0").expect(EXECUTED);
  }

  @Test
  void theNameCountsIfTheJarCountsWhole() throws IOException {
    afterANewVersion("", "o0", "w0").expect(EXECUTED);
  }
}
