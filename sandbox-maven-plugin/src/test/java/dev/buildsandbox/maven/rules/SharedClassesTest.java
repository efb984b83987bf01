package dev.buildsandbox.maven.rules;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;

import dev.buildsandbox.core.testing.Project;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SharedClassesTest {
  @TempDir Path temp;

  private static MadeUpTests withSecondJvm(String... lookups) {
    MadeUpTests tests =
        new MadeUpTests(
            trace -> {
              trace.listPropertyLookups("=first");
              trace.runSecondJvm(lookups);
            });
    tests.properties.states().putAll(Map.of("first", "1", "second", "1", "unused", "1"));
    return tests;
  }

  @Test
  void whatEitherJvmAskedForCounts() {
    MadeUpTests tests = withSecondJvm("=second");
    Project project = tests.in(new Project(temp));
    project.expectRelianceOn("shared-classes", EXECUTED);

    tests.properties.states().put("unused", "2");
    project.expect(UP_TO_DATE);
    for (String name : List.of("first", "second")) {
      tests.properties.states().put(name, "2");
      project.expect(EXECUTED);
    }
  }

  @Test
  void allCountsIfOneJvmReportedNothing() {
    MadeUpTests tests = withSecondJvm();
    Project project = tests.in(new Project(temp));
    project.expect(EXECUTED);

    tests.properties.states().put("unused", "2");

    project.expect(EXECUTED);
  }
}
