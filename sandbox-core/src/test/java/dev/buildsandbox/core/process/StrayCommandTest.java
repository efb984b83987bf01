package dev.buildsandbox.core.process;

import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.testing.Needs;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StrayCommandTest {
  @Test
  void onlyTheProcessThatWasNotedIsEnded(@TempDir Path temp) throws Exception {
    Needs.linux();
    Process process = new ProcessBuilder("sleep", "60").start();
    try {
      StrayCommand record = new StrayCommand(temp.resolve("command"));
      StrayCommand.FORMAT.write(
          record.file(),
          rows -> {
            rows.add("pid", Long.toString(process.pid()));
            rows.add("start", "2020-01-01T00:00:00Z");
          });
      record.end();
      assertThat(process.isAlive()).as("a later process with the same id").isTrue();
      record.note(process.toHandle());
      record.end();
      assertThat(process.waitFor()).isEqualTo(137);
    } finally {
      process.destroyForcibly();
    }
  }
}
