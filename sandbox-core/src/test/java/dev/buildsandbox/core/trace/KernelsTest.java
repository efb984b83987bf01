package dev.buildsandbox.core.trace;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class KernelsTest {
  private static final BlindSpot TAKEN = new BlindSpot(BlindSpot.Cause.LISTENER_TAKEN, "");

  @Test
  void theRealCauseIsNamed() {
    assertThat(Kernels.explain(TAKEN, "Linux version 6.6.87.2-microsoft-standard-WSL2 (root@host)"))
        .contains("networkingMode=nat");
    assertThat(
            Kernels.explain(
                new BlindSpot(BlindSpot.Cause.NO_LISTENER, ""),
                "Linux version 4.4.0 #1 SMP Sun Jan 10 15:06:54 PST 2016"))
        .contains("gVisor")
        .doesNotContain("5.10");
    assertThat(Kernels.explain(TAKEN, "Linux version 6.1.0-28-amd64"))
        .isEqualTo("the container or sandbox around the build has a seccomp listener of its own");
  }
}
