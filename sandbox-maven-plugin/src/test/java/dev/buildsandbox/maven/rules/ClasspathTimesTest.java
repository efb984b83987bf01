package dev.buildsandbox.maven.rules;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;

import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ClasspathTimesTest {
  @TempDir Path temp;

  @Test
  void theTimeOfAResourceDoesNotCountButThatOfAnotherFileDoes() throws IOException {
    Project project =
        MadeUpTests.of(
            temp,
            trace -> {
              trace.at("classes/a.txt").timed();
              trace.at("data/a.txt").timed();
            });
    project.write("classes/a.txt", "a").write("data/a.txt", "a");
    project.expectRelianceOn("classpath-times", EXECUTED);

    project.setTime("classes/a.txt", 1).expect(UP_TO_DATE);
    project.setTime("data/a.txt", 1).expect(EXECUTED);
  }
}
