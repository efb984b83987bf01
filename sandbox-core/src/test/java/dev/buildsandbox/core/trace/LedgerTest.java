package dev.buildsandbox.core.trace;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class LedgerTest {
  /** A bar stands for the NUL that ends each text. */
  private static LauncherReport report(String records) {
    return LauncherReport.parse(("V|1|" + records).replace('|', '\0').getBytes(UTF_8));
  }

  private static VariableUsage usage(String records) {
    return Ledger.of(report(records + "Z||"), Set.of("A", "B", "LD_X"), Path.of("/")).usage();
  }

  @Test
  void aReportThatIsCutShortIsNone() {
    assertThat(report("X|0|")).isNull();
    assertThat(report("X|3|Z||").exitCode()).isEqualTo(3);
  }

  @Test
  void onlyWhatIsReportedUnreadIsNotConsumed() {
    assertThat(usage("G|0|P|0|uA||uLD_X||").consumedAmong(List.of("A", "B", "LD_X")))
        .containsExactly("B", "LD_X");
  }

  @Test
  void aProcessThatWasNotSeenMakesEverythingAssumed() {
    VariableUsage usage = usage("G|0|P|1|uA||o/bin/busybox||");
    assertThat(usage.evidenceFor("A")).isEqualTo(Evidence.ASSUMED);
    assertThat(usage.gap().orElseThrow()).startsWith("busybox is static");
  }
}
