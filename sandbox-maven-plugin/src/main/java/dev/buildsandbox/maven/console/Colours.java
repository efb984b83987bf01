package dev.buildsandbox.maven.console;

import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.manifest.Manifest;
import java.util.List;
import org.apache.maven.execution.MavenSession;

/** Colours text when Maven colours its own. */
public final class Colours {

  private Colours() {}

  public static String strong(String text) {
    return paint("1", text);
  }

  public static String summaryOf(Manifest manifest) {
    return outcome(manifest.summary(), Words.label(manifest.outcome()));
  }

  /** Colours the first mention of the outcome. */
  public static String outcome(String line, String outcome) {
    int at = line.indexOf(outcome);
    String code =
        switch (outcome) {
          case "failed" -> "1;31";
          case "executed" -> "1;33";
          case "skipped" -> "1";
          default -> "1;32";
        };
    return at < 0
        ? line
        : line.substring(0, at) + paint(code, outcome) + line.substring(at + outcome.length());
  }

  private static String paint(String code, String text) {
    return mavenUsesColour() ? "\033[" + code + "m" + text + "\033[m" : text;
  }

  /**
   * Maven 3 and 4 keep the answer in different classes, and export neither to plugins. In a daemon
   * it changes from build to build.
   */
  private static boolean mavenUsesColour() {
    for (String name :
        List.of(
            "org.apache.maven.shared.utils.logging.MessageUtils",
            "org.apache.maven.jline.MessageUtils")) {
      try {
        return (Boolean)
            MavenSession.class
                .getClassLoader()
                .loadClass(name)
                .getMethod("isColorEnabled")
                .invoke(null);
      } catch (ReflectiveOperationException | LinkageError e) {
        /* It is the other one, or neither. */
      }
    }
    return false;
  }
}
