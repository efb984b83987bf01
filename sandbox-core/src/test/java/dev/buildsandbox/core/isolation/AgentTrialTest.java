package dev.buildsandbox.core.isolation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The self-test for a new Java, on a JDK that only says that it is one. */
class AgentTrialTest {
  @TempDir Path temp;

  /** The script starts the real JVM, with the arguments in "$@". */
  private Optional<String> problemOf(String script) throws IOException {
    Project project =
        new Project(temp)
            .observed()
            .write("../jdk/release", "JAVA_VERSION=\"99\"")
            .write(
                "../jdk/bin/java",
                "#!/bin/sh\n"
                    + script.replace("JAVA", System.getProperty("java.home") + "/bin/java"));
    project.sh("chmod +x ../jdk/bin/java");
    return project.job().build().machine().problemWithAgentIn(temp.resolve("jdk"));
  }

  @Test
  void passesOnAJavaThatIsAsTheAgentExpects() throws IOException {
    Project project = new Project(temp).observed().write("../jdk/release", "JAVA_VERSION=\"99\"");
    project.sh("ln -s " + System.getProperty("java.home") + "/bin ../jdk/bin");

    assertThat(project.job().build().machine().problemWithAgentIn(temp.resolve("jdk"))).isEmpty();
    assertThat(project.home().resolve("probes")).content().contains("AGENT");
  }

  @Test
  void failsIfAPropertyGoesUnnoticed() throws IOException {
    assertThat(problemOf("JAVA \"$@\" && : > \"${1##*:}\""))
        .get()
        .asString()
        .contains("a use of a system property went unnoticed");
  }

  @Test
  void failsIfAnEntryOfAJarGoesUnnoticed() throws IOException {
    assertThat(problemOf("JAVA \"$@\" && echo o0 > \"${1##*:}.jars.used\""))
        .get()
        .asString()
        .contains("a use of a jar went unnoticed");
  }

  @Test
  void failsIfTheJvmIsDisturbed() throws IOException {
    assertThat(problemOf("echo WARNING: an agent; JAVA \"$@\""))
        .get()
        .asString()
        .contains("self-test failed", "WARNING: an agent");
  }
}
