package dev.buildsandbox.maven.inprocess;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.apache.maven.plugin.logging.Log;
import org.junit.jupiter.api.Test;

class LogTapTest {
  @Test
  void eachMessageIsLoggedAgainAtItsLevelWithoutTheTimeOrTheColours() {
    List<String> lines = new ArrayList<>();
    Log log =
        (Log)
            Proxies.of(
                Log.class,
                (proxy, method, arguments) -> {
                  lines.add(method.getName() + " " + arguments[0]);
                  return null;
                });

    LogTap.repeat(
        List.of(
            "[\u001b[1;34mINFO\u001b[m] one\n[WARN] more\n",
            "12:00:01,5 [WARNING] two\n",
            "  at ",
            "Here\n",
            "[main] [ERROR] three [INFO] four\n",
            "[INFO] \n"),
        log);

    assertThat(lines)
        .containsExactly(
            "info one\n[WARN] more", "warn two\n  at Here", "error three [INFO] four", "info ");
  }
}
