package dev.buildsandbox.maven.rules;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class JdkPlaceTest {
  @TempDir Path temp;

  private Path jdk;

  @Test
  void theSameJdkAtAnotherPathGetsAHitAndAnotherJdkDoesNot() throws IOException {
    Project project = MadeUpTests.of(temp, trace -> trace.read(jdk.resolve("lib/modules")));
    install(project, "one", "17").expectRelianceOn("jdk-place", EXECUTED);

    install(project, "two", "17").expect(UP_TO_DATE);
    install(project, "three", "21").expect(EXECUTED, "file-changed ${jdk}/lib/modules");
  }

  @Test
  void itsPathCountsIfAnOutputHoldsIt() throws IOException {
    Project project = MadeUpTests.of(temp, trace -> trace.create("start.sh", jdk + "/bin/java"));
    install(project, "one", "17").expect(EXECUTED);
    Files.delete(project.path("start.sh"));

    assertThat(install(project, "two", "17").expect(EXECUTED).summary())
        .contains("the JDK's path changed, and start.sh holds it");
  }

  private Project install(Project project, String name, String classes) throws IOException {
    jdk = project.base.resolve(name);
    Files.writeString(Files.createDirectories(jdk.resolve("lib")).resolve("modules"), classes);
    Files.writeString(jdk.resolve("release"), "");
    project.executable =
        Files.writeString(Files.createDirectories(jdk.resolve("bin")).resolve("java"), "\177ELF\0")
            .toString();
    return project;
  }
}
