package dev.buildsandbox.core.testing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.base.Platform;
import dev.buildsandbox.core.env.SearchPath;
import java.nio.file.Path;
import org.junit.jupiter.api.Assumptions;

/** A missing tool skips a test on a user's machine, and fails it in CI. */
public final class Needs {
  private Needs() {}

  public static void that(boolean available, String what) {
    if (System.getenv("CI") != null && Platform.HERE.isLinux()) {
      assertThat(available).as("CI must provide " + what).isTrue();
    }
    Assumptions.assumeTrue(available, "needs " + what);
  }

  public static Path tool(String name) {
    Path found =
        SearchPath.find(
            name, SearchPath.directories(System.getenv("PATH") + ":/usr/sbin", Path.of("/")));
    that(found != null, name + " on the PATH");
    return found;
  }

  /** Only a static one can run in a root that holds nothing else. */
  public static Path staticBusybox() {
    Path busybox = tool("busybox");
    that(
        !Shell.run(Path.of("/"), "ldd " + busybox + " || true").contains("=>"),
        "the package busybox-static");
    return busybox;
  }

  public static void linux() {
    Assumptions.assumeTrue(Platform.HERE.isLinux(), "needs Linux and its GNU tools");
  }
}
