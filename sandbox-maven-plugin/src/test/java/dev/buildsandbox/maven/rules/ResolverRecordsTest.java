package dev.buildsandbox.maven.rules;

import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.testing.Calls;
import dev.buildsandbox.core.testing.Project;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ResolverRecordsTest {
  @TempDir Path temp;

  @Test
  void whereAnArtifactCameFromDoesNotCountButItsPomDoes() {
    Calls calls = new Calls(temp);
    calls.rules = step -> List.of(new ResolverRecords(step.layout()));
    String version = "../user/.m2/repository/lib/1/";
    Project project =
        calls
            .project
            .write(version + "_remote.repositories", "central")
            .write(version + "lib-1.pom", "old");
    Path directory = project.path(version).normalize();
    Calls.Body resolve =
        () ->
            Files.readString(directory.resolve("_remote.repositories")).isEmpty()
                + Files.readString(directory.resolve("lib-1.pom"));
    assertThat(calls.expectStored(resolve).effects().rules()).contains("resolver-records");

    project.write(version + "_remote.repositories", "mirror");
    calls.expect(UP_TO_DATE, resolve);
    project.write(version + "lib-1.pom", "new");
    calls.expectStored(resolve);
  }
}
