package dev.buildsandbox.core.isolation;

import java.nio.file.Path;

/** The files through which the agent in one JVM of a command is told what to watch, and reports. */
public record JvmFiles(Path directory, int number) {
  /** The system properties that it looked up. The agent names the other files after this one. */
  public Path properties() {
    return directory.resolve("properties-" + number);
  }

  /** The jars of which it is to report what it uses. */
  public Path reportedJars() {
    return Path.of(properties() + ".jars");
  }

  public Path loadedClasses() {
    return Path.of(properties() + ".classes");
  }
}
