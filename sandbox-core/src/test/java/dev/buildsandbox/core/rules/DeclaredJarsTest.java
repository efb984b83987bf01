package dev.buildsandbox.core.rules;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;

import dev.buildsandbox.core.testing.MadeUpWork;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DeclaredJarsTest {
  @TempDir Path temp;

  @Test
  void theTimeOfAnEntryDoesNotCountButItsContentDoes() throws IOException {
    Project project = MadeUpWork.declared(temp, trace -> trace.read("lib.jar"));
    project.classpath = List.of("lib.jar");
    project.writeJar("lib.jar", "one", 1_000_000_000_000L);
    project.expectRelianceOn("declared-jars", EXECUTED);

    project.writeJar("lib.jar", "one", 1_500_000_000_000L).expect(UP_TO_DATE);
    project.writeJar("lib.jar", "two", 1_500_000_000_000L).expect(EXECUTED);
  }

  @Test
  void everyByteCountsIfTheJarIsListedAsAnInputToo() throws IOException {
    Project project = MadeUpWork.declared(temp, trace -> trace.read("lib.jar"));
    project.classpath = List.of("lib.jar");
    project.inputs = List.of("lib.jar");
    project.writeJar("lib.jar", "one", 1_000_000_000_000L).expect(EXECUTED);

    project.writeJar("lib.jar", "one", 1_500_000_000_000L).expect(EXECUTED);
  }
}
