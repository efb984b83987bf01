package dev.buildsandbox.maven;

import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.testing.Project;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Javadoc, a forked javac and SpotBugs, in a build whose POM does not name the plugin. */
@Tag("slow")
class JdkToolsIT {
  private static final String SOURCE = "src/main/java/shop/Cart.java";

  @TempDir Path temp;

  private UserProject project(String plugins) {
    new Project(temp, "probe").traced();
    return new UserProject(temp, "app")
        .extended("sandbox.adopt.forks=true")
        .write("pom.xml", UserProject.pom("app", TestedProject.PROPERTIES, plugins))
        .write(
            SOURCE,
            "package shop; /** A cart. */ public class Cart { Integer one = new Integer(1); }")
        .write("src/main/java/shop/Till.java", "package shop; /** A till. */ public class Till {}")
        .write("src/main/resources/words.txt", "words")
        .asJob();
  }

  @Test
  void javacAndJavadocHitInASecondJobWithTheirWarnings() {
    UserProject first =
        project(
            UserProject.COMPILER.replace("<release>", "<fork>true</fork><release>")
                + UserProject.plugin(
                    "<artifactId>maven-javadoc-plugin</artifactId><version>3.12.0</version>",
                    "<execution><id>docs</id><goals><goal>jar</goal></goals></execution>"));
    first.environment.put("UNASKED", "old");
    assertThat(first.succeeds("package"))
        .contains("default-compile: executed", "docs: executed")
        .doesNotContain("ot cached");

    UserProject second = first.nextJob(temp, "second/job");
    second.environment.put("UNASKED", "new");
    assertThat(second.succeeds("package"))
        .contains("default-compile: from-cache", "docs: from-cache")
        .containsPattern(second.root + "/" + SOURCE + ".*Integer\\(int\\)");
    String made =
        "cat target/classes/shop/*.class | cksum; unzip -Z1 target/app-1-javadoc.jar | sort";
    assertThat(second.sh(made)).isEqualTo(first.sh(made)).contains("shop/Cart.html");

    assertThat(
            second
                .write(SOURCE, "package shop; /** {@link Missing} */ public class Cart {}")
                .fails("package"))
        .contains("default-compile: executed", "docs: failed", "reference not found");
    assertThat(second.write(SOURCE, "class {").fails("package"))
        .contains("default-compile: failed");
  }

  @Tag("release")
  @Test
  void spotBugsHitsAfterACleanAndStillFindsANewBug() {
    UserProject project =
        project(
                UserProject.COMPILER
                    + UserProject.plugin(
                        "<groupId>com.github.spotbugs</groupId><artifactId>spotbugs-maven-plugin</artifactId><version>4.9.8.1</version>",
                        "<execution><goals><goal>check</goal></goals></execution>"))
            .write(SOURCE, "package shop; public class Cart {}");
    assertThat(project.succeeds("verify"))
        .contains("spotbugs: executed")
        .doesNotContain("ot cached");
    project.sh("rm -r target");
    assertThat(project.succeeds("verify")).contains("spotbugs: from-cache");

    assertThat(
            project
                .write(
                    SOURCE,
                    "package shop; public class Cart { public int n() { String s = null; return s.length(); } }")
                .fails("verify"))
        .contains("NP_ALWAYS_NULL");
  }
}
