package dev.buildsandbox.maven.rules;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.FROM_CACHE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AppendedLogsTest {
  @TempDir Path temp;

  @Test
  void eachHitAppendsWhatTheRunAppended() throws IOException {
    Project project = MadeUpTests.of(temp, trace -> trace.log("test.log", "started\n"));
    project.expectRelianceOn("appended-logs", EXECUTED);
    project.write("test.log", "my own line\n");

    project.expect(FROM_CACHE);
    project.expect(FROM_CACHE);

    assertThat(project.read("test.log")).isEqualTo("my own line\nstarted\nstarted\n");
  }
}
