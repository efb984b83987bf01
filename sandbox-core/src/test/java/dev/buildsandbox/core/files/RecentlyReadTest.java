package dev.buildsandbox.core.files;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import org.junit.jupiter.api.Test;

class RecentlyReadTest {
  private static final FileStatus OLD = new FileStatus(0100644, 1, 1000, 1001, 7);

  private final RecentlyRead<String> memory = new RecentlyRead<>();

  @Test
  void anAnswerHoldsOnlyForItsNameAndStatus() throws IOException {
    memory.of("jar", OLD, () -> "first");

    assertThat(memory.of("jar", OLD, () -> "second")).isEqualTo("first");
    assertThat(memory.of("other", OLD, () -> "second")).isEqualTo("second");
    assertThat(memory.of("jar", new FileStatus(0100644, 1, 1000, 1002, 7), () -> "third"))
        .isEqualTo("third");
  }

  @Test
  void aFileThatMayStillChangeUnseenIsReadAgain() throws IOException {
    FileStatus young = new FileStatus(0100644, 1, 1000, FileStatus.now() + 60_000_000_001L, 7);
    memory.of("jar", young, () -> "first");

    assertThat(memory.of("jar", young, () -> "second")).isEqualTo("second");
  }
}
