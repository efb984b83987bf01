package dev.buildsandbox.maven.rules;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.FROM_CACHE;

import dev.buildsandbox.core.testing.Project;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ProjectNameTest {
  @TempDir Path temp;

  private final MadeUpTests tests =
      new MadeUpTests(trace -> trace.create("target/result.json", "{\"by\": \"shop\"}"));

  private Project checkout(String name, String artifact) {
    return tests
        .in(new Project(temp, name))
        .write("pom.xml", "<artifactId>" + artifact + "</artifactId>")
        .write("target/a", "");
  }

  @Test
  void theProjectsNameIsWrittenInAnyCheckout() {
    checkout("shop", "shop").expectRelianceOn("project-name", EXECUTED);

    checkout("job", "shop").expect(FROM_CACHE);
  }

  @Test
  void anyOtherNameMayBeTheDirectorys() {
    checkout("shop", "shop-parent").expect(EXECUTED);

    checkout("job", "shop-parent").expect(EXECUTED);
  }
}
