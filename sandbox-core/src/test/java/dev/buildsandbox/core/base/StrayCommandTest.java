package dev.buildsandbox.core.base;

import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.testing.Needs;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StrayCommandTest {
  @Test
  void onlyTheProcessThatWasNotedIsEnded(@TempDir Path temp) throws Exception {
    Needs.linux();
    Process process = new ProcessBuilder("sleep", "60").start();
    try {
      StrayCommand record = new StrayCommand(Files.createFile(temp.resolve("lock")));
      StrayCommand.FORMAT.write(
          record.file(),
          rows -> rows.add("process", Long.toString(process.pid()), "2020-01-01T00:00:00Z"));
      ProcessLock.tryAcquire(temp.resolve("lock")).close();
      assertThat(process.isAlive()).as("a later process with the same id").isTrue();
      record.note(List.of(process.toHandle()));
      ProcessLock.tryAcquire(temp.resolve("lock")).close();
      assertThat(process.waitFor()).isEqualTo(137);
    } finally {
      process.destroyForcibly();
    }
  }
}
