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

class RandomTempNamesTest {
  @TempDir Path temp;

  private static final String NUMBER = "73920184650917";

  @Test
  void aFileUnderARandomNameIsNoWriteOutside() throws IOException {
    Project project = MadeUpTests.of(temp, trace -> trace.at("/tmp/junit" + NUMBER).created());
    project.expectRelianceOn("random-temp-names", EXECUTED);

    project.expect(UP_TO_DATE);
  }

  @Test
  void aNumberFromAFileOfTheProjectIsNotRandom() throws IOException {
    Project project =
        MadeUpTests.of(
            temp,
            trace -> {
              trace.read("settings");
              trace.at("/tmp/junit" + NUMBER).created();
            });
    project.write("settings", "suffix=" + NUMBER);

    assertThat(project.expect(EXECUTED).notCachedBecause()).contains("/tmp/junit" + NUMBER);
  }

  @Test
  void oneInTheBuildDirectoryIsRestoredAndDoesNotEndTheHits() throws IOException {
    String name = "target/ids-" + NUMBER + ".txt";
    Project project =
        MadeUpTests.of(temp, trace -> trace.create(name, "one")).write("target/other", "");
    project.expectRelianceOn("random-temp-names", EXECUTED);
    project.expect(UP_TO_DATE);

    Files.delete(project.path(name));

    project.expect(FROM_CACHE);
    assertThat(project.read(name)).isEqualTo("one");
  }

  @Test
  void oneAmongTheSourcesCounts() throws IOException {
    Project project = MadeUpTests.of(temp, trace -> trace.create("ids-" + NUMBER, "one"));

    assertThat(project.expect(EXECUTED).effects().rules()).doesNotContain("random-temp-names");
  }
}
