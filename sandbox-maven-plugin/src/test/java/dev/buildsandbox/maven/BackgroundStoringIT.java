package dev.buildsandbox.maven;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Results are stored beside the later Mojos of a real build. */
class BackgroundStoringIT {
  @TempDir Path temp;

  @Test
  void whatReadsAManifestFindsItFinished() {
    String cached = "<cache>true</cache>";
    UserProject project =
        new UserProject(temp, "app")
            .write(
                "pom.xml",
                UserProject.pom(
                    "app",
                    "<packaging>pom</packaging>",
                    UserProject.plugin(
                        UserProject.SANDBOX,
                        UserProject.execution(
                            "make",
                            "validate",
                            "exec",
                            UserProject.shell("echo 1 > target/made") + cached),
                        UserProject.execution(
                            "read",
                            "initialize",
                            "exec",
                            UserProject.shell("cp target/sandbox/make.json target/seen")),
                        UserProject.execution(
                            "patch",
                            "package",
                            "exec",
                            UserProject.shell("echo 2 > target/made") + cached),
                        UserProject.execution("policy", "verify", "check", ""),
                        UserProject.execution(
                            "last",
                            "install",
                            "exec",
                            UserProject.shell("echo 3 > target/last") + cached))));

    assertThat(project.succeeds("install", "-Dmaven.install.skip")).contains("0 violations");

    assertThat(project.read("target/seen")).contains("\"key\"");
    assertThat(List.of("make", "patch", "last"))
        .map(project::manifest)
        .allMatch(manifest -> !manifest.isUnfinished() && manifest.notCachedBecause().isEmpty());
  }
}
