package dev.buildsandbox.maven;

import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A project with its own {@code .mvn}, below an aggregator that has one too. */
@Tag("slow")
class NestedProjectsIT {
  @TempDir Path temp;

  @Test
  void theMvnThatMavenUsedCountsAndTheOuterOneGivesTheRest() {
    UserProject outer =
        new UserProject(temp, "all")
            .write(
                "pom.xml",
                UserProject.pom(
                    "all", "<packaging>pom</packaging><modules><module>app</module></modules>", ""))
            .write("shared.txt", "shared\n")
            .write(
                ".mvn/sandbox.properties",
                "sandbox.env.A=outer\nsandbox.env.B=outer\nsandbox.home=../kept");
    UserProject inner =
        new UserProject(temp, "all/app")
            .action(
                UserProject.shell("echo $A $B $(cat ../shared.txt) > target/out")
                    + "<inputs><input>../shared.txt</input></inputs><outputs><output>target/out</output></outputs>"
                    + "<environment><allow>A|B</allow></environment>")
            .write(".mvn/sandbox.properties", "sandbox.env.A=inner");
    outer.environment.remove("MAVEN_SANDBOX_HOME");
    inner.environment.remove("MAVEN_SANDBOX_HOME");

    assertThat(inner.succeeds("validate")).doesNotContain("is not read");
    assertThat(inner.read("target/out")).isEqualTo("inner outer shared\n");
    assertThat(temp.resolve("kept/cache/results")).isDirectory();

    assertThat(outer.succeeds("validate")).contains("app/.mvn/sandbox.properties is not read");
    assertThat(inner.read("target/out")).isEqualTo("outer outer shared\n");

    inner.write(".mvn/sandbox.properties", "sandbox.keep=false").succeeds("validate");
    assertThat(inner.manifest("step").outcome())
        .as("the same workspace and key")
        .isEqualTo(UP_TO_DATE);
  }
}
