package dev.buildsandbox.core.env;

import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.testing.Project;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class NestedSettingsTest {
  @TempDir Path temp;

  @Test
  void theInnerProjectWinsAndAPathStartsBesideItsOwnMvn() {
    Project outer =
        new Project(temp)
            .write(".mvn/sandbox.properties", "sandbox.home=outer-home\nsandbox.keep=true")
            .write(".mvn/sandbox.local.properties", "sandbox.staging=symlink\nsandbox.skip=true")
            .write(
                "app/.mvn/sandbox.properties",
                "sandbox.keep=false\nsandbox.staging=copy\nsandbox.remote.caCertificate=ca.pem\nsandbox.toolCaches=.cache, **/.x, ~/.y");
    Path inner = outer.path("app");
    Settings settings =
        new SettingSources(
                Map.of(), Map.of(), Map.of(), outer.root, List.of(inner, outer.root), temp)
            .read(warning -> {});
    assertThat(settings.flag(Setting.KEEP)).isFalse();
    assertThat(settings.flag(Setting.SKIP)).isTrue();
    assertThat(settings.text(Setting.STAGING)).isEqualTo("copy");
    assertThat(settings.path(Setting.HOME)).isEqualTo(outer.path("outer-home"));
    assertThat(settings.path(Setting.REMOTE_CA_CERTIFICATE)).isEqualTo(inner.resolve("ca.pem"));
    assertThat(settings.text(Setting.TOOL_CACHES)).isEqualTo(inner + "/.cache,**/.x,~/.y");
  }
}
