package dev.buildsandbox.maven.rules;

import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.base.Digest;
import org.junit.jupiter.api.Test;

class OwnHostNameTest {
  private static Digest of(String machine, String lines) {
    return OwnHostName.hostsWithout(machine, "127.0.0.1 localhost\n" + lines);
  }

  @Test
  void onlyAMachinesOwnNameIsLeftOutOfItsHosts() {
    Digest first = of("a1b2", "172.17.0.2\ta1b2\n10.0.0.1 db\n");
    assertThat(of("c3d4", "# by Docker\n172.17.0.9 c3d4.example c3d4\n10.0.0.1  db\n"))
        .isEqualTo(first);
    assertThat(of("c3d4", "172.17.0.9 c3d4\n10.0.0.2 db\n")).isNotEqualTo(first);
    assertThat(of("d", "10.0.0.1 db\n")).isEqualTo(first);
  }
}
