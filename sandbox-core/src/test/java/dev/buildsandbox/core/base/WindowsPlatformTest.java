package dev.buildsandbox.core.base;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;

class WindowsPlatformTest {
  @Test
  void aBackslashBeforeAClosingQuoteIsRefusedForABatchFile() {
    Platform windows = new WindowsPlatform();
    assertThatThrownBy(() -> windows.commandLine(List.of("gen.cmd", "C:\\a b\\", "next")))
        .hasMessageContaining("C:\\a b\\ cannot be passed");
    assertThat(windows.commandLine(List.of("gen.cmd", "C:\\a b", "C:\\ab\\", "x")))
        .endsWith("\"gen.cmd \"C:\\a b\" C:\\ab\\ x\"");
  }
}
