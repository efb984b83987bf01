package dev.buildsandbox.core.recording;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.testing.Needs;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The log's advice excuses one address for one step, and nothing else. */
class NetworkExcuseTest {
  @TempDir Path temp;

  private ServerSocket one;
  private ServerSocket other;

  @BeforeEach
  void listen() throws IOException {
    one = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
    other = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
  }

  @AfterEach
  void stop() throws IOException {
    one.close();
    other.close();
  }

  private Project connectingTo(String setting, ServerSocket... servers) {
    Needs.tool("bash");
    Project project =
        new Project(temp)
            .inferred("bash -ec 'for port in $PORTS; do : </dev/tcp/127.0.0.1/$port; done'");
    project.settings.put("sandbox.network", setting);
    return project.set(
        "PORTS",
        Stream.of(servers)
            .map(server -> "" + server.getLocalPort())
            .collect(Collectors.joining(" ")));
  }

  private static String adviceOf(Project project) {
    return project
        .expect(EXECUTED)
        .notCachedBecause()
        .replaceAll(".*sandbox.network=(\\S*).*", "$1");
  }

  @Test
  void theAdviceHelpsItsStepWithItsAddressAndKeepsWhatTheSettingHas() {
    String advice = adviceOf(connectingTo("", one));
    assertThat(advice).isEqualTo("app:step@127.0.0.1:" + one.getLocalPort());
    connectingTo(advice, one).expect(EXECUTED);
    connectingTo(advice, one).expect(UP_TO_DATE);

    String both = adviceOf(connectingTo(advice, one, other));

    assertThat(both).isEqualTo(advice + ",app:step@127.0.0.1:" + other.getLocalPort());
    connectingTo(both, one, other).expect(EXECUTED);
    connectingTo(both, one, other).expect(UP_TO_DATE);
    connectingTo(advice, one, other).expect(EXECUTED);
  }

  @ParameterizedTest
  @CsvSource({
    "step,true",
    "app:step,true",
    "step@localhost:*,true",
    "step@*:PORT,true",
    "web:step@127.0.0.1:PORT,false",
    "step@127.0.0.2:*,false",
    "step@*:1,false"
  })
  void anEntryCoversWhatItNames(String entry, boolean covers) {
    Manifest manifest =
        connectingTo(entry.replace("PORT", "" + one.getLocalPort()), one).expect(EXECUTED);

    assertThat(manifest.notCachedBecause().isEmpty()).isEqualTo(covers);
  }

  @Test
  void aHostNameIsRefusedWithAnExample() {
    assertThatThrownBy(() -> connectingTo("step@db.example.com:5432", one).build())
        .hasMessageContainingAll("sandbox.network", "127.0.0.1:5432");
  }
}
