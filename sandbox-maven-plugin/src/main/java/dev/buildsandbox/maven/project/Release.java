package dev.buildsandbox.maven.project;

import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.base.SandboxException;
import java.io.IOException;
import java.io.InputStream;
import java.util.Properties;

/** Which release of the plugin this is. */
public final class Release {
  private Release() {}

  public static String version() {
    Properties properties = new Properties();
    try (InputStream in =
        requireNonNull(
            Release.class.getResourceAsStream(
                "/META-INF/maven/" + ConfiguredStep.KEY.replace(':', '/') + "/pom.properties"))) {
      properties.load(in);
    } catch (IOException e) {
      throw new SandboxException(SandboxException.messageOf(e));
    }
    return requireNonNull(properties.getProperty("version"));
  }
}
