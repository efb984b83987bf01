package dev.buildsandbox.maven.rules;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.process.TracerOptions;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OwnServersTest {
  @TempDir Path temp;

  @Test
  void theTracerIsToldToLetThemPass() throws IOException {
    assertThat(new OwnServers().adjust(TracerOptions.NONE).allowsOwnServers()).isTrue();
    MadeUpTests.of(temp, trace -> {}).expectRelianceOn("own-servers", EXECUTED);
  }

  @Test
  void aServerThatTheTracerReportsStillKeepsTheTestsOutOfTheCache() throws IOException {
    Project project = MadeUpTests.of(temp, trace -> trace.connect("127.0.0.1:5432", "java"));

    assertThat(project.expect(EXECUTED).notCachedBecause()).contains("127.0.0.1:5432");
  }
}
