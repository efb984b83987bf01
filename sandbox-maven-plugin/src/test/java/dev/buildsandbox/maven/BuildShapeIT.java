package dev.buildsandbox.maven;

import static dev.buildsandbox.maven.UserProject.EXEC;
import static dev.buildsandbox.maven.UserProject.SANDBOX;
import static dev.buildsandbox.maven.UserProject.execution;
import static dev.buildsandbox.maven.UserProject.plugin;
import static dev.buildsandbox.maven.UserProject.pom;
import static dev.buildsandbox.maven.UserProject.shell;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.testing.Needs;
import dev.buildsandbox.core.testing.Project;
import dev.buildsandbox.core.testing.Shell;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Toolchains, modules and phases as real builds have them. */
@Tag("slow")
class BuildShapeIT {
  private static final String TOOLCHAINS =
      "<artifactId>maven-toolchains-plugin</artifactId><version>3.2.0</version>";
  private static final String POM = "<packaging>pom</packaging>";

  @TempDir Path temp;

  @Test
  void anAdoptedStepGetsItsPathsToolchain() {
    UserProject project =
        new UserProject(temp, "app")
            .write(
                ".mvn/extensions.xml",
                "<extensions><extension>" + SANDBOX + "</extension></extensions>")
            .write("bin/uname", "#!/bin/sh\necho of the toolchain");
    project
        .write(
            "toolchains.xml",
            "<toolchains><toolchain><type>paths</type><provides><id>ours</id></provides><configuration><paths><path>"
                + project.root
                + "/bin</path></paths></configuration></toolchain></toolchains>")
        .sh("chmod +x bin/uname");
    project.write(
        "pom.xml",
        pom(
            "app",
            POM,
            plugin(
                    TOOLCHAINS,
                    execution(
                        "choose",
                        "validate",
                        "toolchain",
                        "<toolchains><paths><id>ours</id></paths></toolchains>"))
                + plugin(
                    EXEC + "<extensions>true</extensions>",
                    execution(
                        "step",
                        "initialize",
                        "exec",
                        "<toolchain>paths</toolchain><executable>uname</executable>"))));
    assertThat(project.succeeds("initialize", "-t", "toolchains.xml", "-Dsandbox.adopt"))
        .contains("of the toolchain", "step: executed")
        .doesNotContain("Missing toolchain factory");
  }

  @Test
  void aJdkThatWasDiscoveredIsUsed() {
    String jdk = System.getenv("JAVA25_HOME");
    Needs.that(jdk != null, "JAVA25_HOME");
    UserProject project = new UserProject(temp, "app");
    project.write(
        "pom.xml",
        pom(
            "app",
            POM,
            plugin(
                    TOOLCHAINS,
                    execution(
                        "choose", "validate", "select-jdk-toolchain", "<version>[25,26)</version>"))
                + plugin(
                    SANDBOX,
                    execution(
                        "step",
                        "initialize",
                        "exec",
                        "<executable>java</executable><commandlineArgs>-version</commandlineArgs>"))));
    project.environment.merge("MAVEN_OPTS", " -Duser.home=" + temp, String::concat);
    assertThat(project.succeeds("initialize")).contains("version \"25");
  }

  @Test
  void aModuleThatAPropertyNamesFindsItsRoot() {
    new UserProject(temp, "root")
        .write("api/schema", "")
        .write(
            "pom.xml",
            pom(
                "root",
                POM
                    + "<properties><part>app</part></properties><modules><module>${part}</module></modules>",
                ""));
    assertThat(
            new UserProject(temp, "root/app")
                .action(
                    shell("cat ../api/schema") + "<inputs><input>../api/schema</input></inputs>")
                .succeeds("validate"))
        .contains("step: executed");
  }

  @Test
  void aCheckInTheSiteLifecycleJudgesWhatHasRun() {
    UserProject project =
        new UserProject(temp, "app")
            .write(
                "pom.xml",
                pom(
                    "app",
                    POM,
                    plugin(
                        SANDBOX,
                        execution("step", "validate", "exec", shell("true")),
                        execution(
                            "gate",
                            "pre-site",
                            "check",
                            "<requireDeclared>true</requireDeclared>"))));
    assertThat(project.fails("validate", "pre-site")).contains("it has no <inputs> or <outputs>");
  }

  @Test
  void textThatLooksLikeTheWorkspacesPathIsNotRewritten() {
    new Project(temp, "probe").at(Level.NAMESPACE);
    UserProject project = new UserProject(temp, "app").write("a", "");
    String step =
        shell("cat ${project.basedir}/a; echo --base-href=" + project.root + "/ > target/out")
            + "<inputs><input>a</input></inputs><outputs><output>target/out</output></outputs>";
    assertThat(project.action(step).fails("validate")).contains("<keepPaths>true</keepPaths>");
    project.action(step + "<keepPaths>true</keepPaths>").succeeds("validate");
    assertThat(project.read("target/out")).isEqualTo("--base-href=" + project.root + "/\n");
  }

  @Test
  void aPromptShowsWhileTheCommandWaitsAndDebugOutputHasTheCommand() throws IOException {
    UserProject project =
        new UserProject(temp, "app")
            .action(
                shell("printf '%s? ' Continue; read answer; echo \"$answer!\" # 0123456789")
                    + "<environment><secret>TOKEN</secret></environment>");
    project.environment.put("TOKEN", "0123456789");
    // Maven 4 holds back a line until it ends.
    Process maven =
        project.start("validate", "-X", UserProject.ON_MAVEN_4 ? "--raw-streams" : "-e");
    try (OutputStream input = maven.getOutputStream()) {
      Shell.await("the prompt", () -> project.read("../app.log").contains("Continue? "));
      input.write("yes\n".getBytes(UTF_8));
    }
    maven.onExit().join();
    assertThat(project.read("../app.log"))
        .contains("Continue? yes!")
        .containsPattern("step: command: \\S*/sh -ec 'printf.* # \\*\\*\\*'");
  }
}
