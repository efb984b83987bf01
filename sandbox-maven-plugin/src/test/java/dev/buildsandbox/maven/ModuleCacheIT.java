package dev.buildsandbox.maven;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.buildsandbox.core.testing.Project;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** This plugin in one build with maven-build-cache-extension. */
@Tag("slow")
class ModuleCacheIT {
  private static final String EXTENSION =
      "<groupId>org.apache.maven.extensions</groupId><artifactId>maven-build-cache-extension</artifactId><version>1.3.0</version>";

  @TempDir Path temp;

  @Test
  void itKeepsOnlyTheModulesThatNoStepAffects() {
    assumeTrue(
        System.getProperty("test.maven.home").contains("maven-3.9"),
        "that extension needs Maven 3.9, which .ci/run names in test.maven.home");
    new Project(temp, "probe").traced();
    String step =
        UserProject.plugin(
            UserProject.EXEC,
            UserProject.execution(
                "page",
                "generate-resources",
                "exec",
                UserProject.shell(
                    "mkdir -p target/classes; echo $CURRENCY > target/classes/page")));
    UserProject project =
        new UserProject(temp, "shop")
            .extended("sandbox.adopt.cache=true")
            .write(
                ".mvn/extensions.xml",
                "<extensions><extension>%s</extension><extension>%s</extension></extensions>"
                    .formatted(UserProject.SANDBOX, EXTENSION))
            .write(
                "pom.xml",
                UserProject.pom(
                    "root",
                    "<packaging>pom</packaging><modules><module>web</module><module>app</module><module>lib</module></modules>",
                    ""))
            .write("web/pom.xml", UserProject.pom("web", "", step))
            .write(
                "app/pom.xml",
                UserProject.pom(
                    "app",
                    "<dependencies>"
                        + TestedProject.dependency("test", "web", "1")
                        + "</dependencies>",
                    ""))
            .write("lib/pom.xml", UserProject.pom("lib", "", ""));

    String log = "";
    for (String currency : List.of("EUR", "CHF")) {
      project.environment.put("CURRENCY", currency);
      log = project.succeeds("clean", "package", "-Dmaven.build.cache.location=" + temp + "/other");
      assertThat(project.sh("jar xf web/target/web-1.jar page; cat page")).contains(currency);
    }
    assertThat(log)
        .contains("is switched off for web, app", "variable CURRENCY changed", "restoring test:lib")
        .doesNotContain("restoring test:app");
  }
}
