package dev.buildsandbox.maven.rules;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;

import dev.buildsandbox.core.env.LogicalEnvironment;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.key.KeyRule;
import dev.buildsandbox.core.step.Step;
import dev.buildsandbox.core.testing.MadeUpWork;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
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

  @Test
  void aToolTakesAnyJarOfTheBuildByItsEntries() throws IOException {
    Project project =
        new MadeUpWork(trace -> trace.read("target/app.jar")) {
          @Override
          public List<KeyRule> rules(
              List<KeyRule> usual, Step step, LogicalEnvironment environment, Settings settings) {
            return Stream.concat(usual.stream(), Stream.of(RebuiltJars.anywhere(step.layout())))
                .toList();
          }
        }.in(new Project(temp)).write("target/word", "one");
    String pack =
        "cd target; rm -f app.jar; "
            + System.getProperty("java.home")
            + "/bin/jar cfM app.jar word";
    project.sh(pack);
    project.expectRelianceOn("rebuilt-jars", EXECUTED);

    project.sh("touch -d 2020-01-01 target/word; " + pack);
    project.expect(UP_TO_DATE);
    project.write("target/word", "two").sh(pack);
    project.expect(EXECUTED);
  }
}
