package dev.buildsandbox.maven.surefire.rules;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;

import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RebuiltJarsTest {
  @TempDir Path temp;

  private static final long EARLIER = 1_000_000_000_000L;
  private static final long LATER = 1_500_000_000_000L;

  @Test
  void aJarOfTheBuildCountsByItsEntriesAndALibraryByEveryByte() throws IOException {
    Project project =
        MadeUpTests.of(
            temp, trace -> trace.read(MadeUpTests.OWN_JAR, MadeUpTests.libraryOf(trace.root())));
    project
        .writeJar(MadeUpTests.OWN_JAR, "one", EARLIER)
        .writeJar(MadeUpTests.LIBRARY, "one", EARLIER);
    project.expectRelianceOn("rebuilt-jars", EXECUTED);

    project.writeJar(MadeUpTests.OWN_JAR, "one", LATER).expect(UP_TO_DATE);
    project.writeJar(MadeUpTests.OWN_JAR, "two", LATER).expect(EXECUTED);
    project.writeJar(MadeUpTests.LIBRARY, "one", LATER).expect(EXECUTED);
  }
}
