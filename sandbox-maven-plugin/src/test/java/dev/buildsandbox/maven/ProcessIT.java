package dev.buildsandbox.maven;

import static dev.buildsandbox.maven.UserProject.COMPILER;
import static dev.buildsandbox.maven.UserProject.SANDBOX;
import static dev.buildsandbox.maven.UserProject.execution;
import static dev.buildsandbox.maven.UserProject.plugin;
import static dev.buildsandbox.maven.UserProject.pom;
import static dev.buildsandbox.maven.UserProject.shell;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.base.Workers;
import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.testing.Needs;
import dev.buildsandbox.core.testing.Project;
import dev.buildsandbox.core.testing.Shell;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What only a whole Maven process shows: signals, locales, terminals and its own log. */
@Tag("slow")
class ProcessIT {
  private static final String DECLARED =
      "<inputs><input>pom.xml</input></inputs><outputs><output>target/out/</output></outputs>";
  @TempDir Path temp;

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void stoppingMavenStopsTheCommandAndCachesNothing(boolean killed) throws Exception {
    new Project(temp, "probe").observed();
    String marker = "600." + Integer.toUnsignedString(temp.hashCode());
    UserProject project =
        new UserProject(temp, "project")
            .action(
                shell(
                        "trap 'exit 0' TERM; echo half > target/out/a; sleep "
                            + marker
                            + " & echo started; wait")
                    + DECLARED);
    Process maven = project.start("validate");
    Shell.await("the command starts", () -> project.read("../project.log").contains("started"));
    if (killed) {
      maven.destroyForcibly();
    } else {
      maven.destroy();
    }
    maven.waitFor();
    Shell.await("the command ends", () -> !Shell.isRunning(marker));
    assertThat(project.root.resolve("target/out")).doesNotExist();
    assertThat(temp.resolve("home/cache/results")).doesNotExist();
  }

  @Test
  void whatAKilledRunInPlaceHalfWroteIsNotTakenForAnOutput() throws Exception {
    UserProject project = new UserProject(temp, "project").write("target/out/neighbour", "");
    project.action(
        shell(
                "[ -e target/out/a ] || { echo half > target/out/a; echo started; [ -e go ] || sleep 600; echo whole > target/out/a; }")
            + DECLARED
            + "<isolation>none</isolation>");
    Process maven = project.start("validate");
    Shell.await("the command starts", () -> project.read("../project.log").contains("started"));
    maven.destroyForcibly().waitFor();
    assertThat(project.write("go", "").succeeds("validate")).contains("its last run was killed");
    assertThat(project.sh("cat target/out/a target/out/neighbour")).isEqualTo("whole\n");
  }

  @Test
  void aBackgroundCommandEndsWithMavenUnlessAskedNotTo() {
    String marker = "601." + Integer.toUnsignedString(temp.hashCode());
    UserProject project = new UserProject(temp, "project");
    project.action(shell("sleep " + marker) + "<async>true</async>").succeeds("validate");
    Shell.await("the command ends", () -> !Shell.isRunning(marker));
    project
        .action(
            shell("until [ -e go ]; do sleep 0.05; done; touch gone")
                + "<async>true</async><asyncDestroyOnShutdown>false</asyncDestroyOnShutdown>")
        .succeeds("validate");
    project.write("go", "");
    Shell.await("the command outlives Maven", () -> Files.exists(project.root.resolve("gone")));
  }

  @Test
  void ourDebugOutputHoldsNoSecret() {
    UserProject project =
        new UserProject(temp, "project")
            .action(
                shell("echo token $API_TOKEN")
                    + DECLARED
                    + "<environment><secret>API_TOKEN</secret></environment>");
    project.environment.put("API_TOKEN", "planted-0123456789");
    String log = project.succeeds("validate", "-X");
    assertThat(log.substring(log.indexOf("-- end configuration --")))
        .contains("token ***")
        .doesNotContain("planted-0123456789");
    assertThat(project.sh("grep -rla planted-0123456789 . ../home || true")).isEmpty();
  }

  @Test
  void oddNamesWorkOrTheLocaleIsNamed() {
    UserProject project =
        new UserProject(temp, "it's [a] $dir é").write("src/-é \"x\".txt", "content");
    project.action(
        "<executable>cp</executable><arguments><argument>-R</argument><argument>${project.basedir}/src</argument><argument>target/out</argument></arguments>"
            + DECLARED.replace("pom.xml", "${project.basedir}/src/*.txt"));
    project.succeeds("validate");
    assertThat(project.read("target/out/src/-é \"x\".txt")).isEqualTo("content");

    UserProject posix =
        new UserProject(temp, "posix")
            .write("src/é.txt", "")
            .action(shell("true") + DECLARED.replace("pom.xml", "src"));
    posix.environment.put("LC_ALL", "POSIX");
    assertThat(posix.fails("validate")).contains("locale", "LC_ALL=C.UTF-8");
    posix.environment.put("WORD", "é");
    posix
        .action(
            shell("echo à $WORD > target/out/a")
                + DECLARED
                + "<environment><allow>WORD</allow></environment>")
        .succeeds("validate");
    assertThat(posix.read("target/out/a")).isEqualTo("à é\n");
  }

  @Test
  void aPropertySetEarlierInTheBuildReachesARuleAndAModuleRuns() {
    UserProject project =
        new UserProject(temp, "project").write("src/main/java/module-info.java", "module app {}");
    project.write(
        "src/main/java/app/Main.java",
        "package app; public class Main { public static void main(String[] a) { System.out.print(Main.class.getModule() + System.getenv(\"JAR\")); } }");
    project.write(
        "pom.xml",
        pom(
            "app",
            "<dependencies><dependency><groupId>org.jspecify</groupId><artifactId>jspecify</artifactId><version>1.0.1</version></dependency></dependencies>",
            COMPILER
                + plugin(
                    "<artifactId>maven-dependency-plugin</artifactId><version>3.11.0</version>",
                    execution("paths", "initialize", "properties", ""))
                + plugin(
                    SANDBOX,
                    execution(
                        "step",
                        "compile",
                        "java",
                        "<mainClass>app/app.Main</mainClass><inputs/><outputFile>target/said.txt</outputFile><environment><set>JAR= ${org.jspecify:jspecify:jar}</set></environment>"))));
    project.succeeds("compile");
    assertThat(project.read("target/said.txt"))
        .startsWith("module app /")
        .endsWith("jspecify-1.0.1.jar");
  }

  @Test
  void anImageCanBeAMavenArtifact() {
    new Project(temp, "probe").at(Level.NAMESPACE);
    UserProject project = new UserProject(temp, "project");
    project.sh(
        "mkdir -p ../root/bin repo/test/busybox/1; cp "
            + Needs.staticBusybox()
            + " ../root/bin/sh; tar -C ../root -czf repo/test/busybox/1/busybox-1.tar.gz .");
    // Maven 4 refuses an artifact without a checksum.
    project.sh("cd repo/test/busybox/1; sha1sum busybox-1.tar.gz > busybox-1.tar.gz.sha1");
    project
        .write(
            "pom.xml",
            pom(
                "app",
                "<packaging>pom</packaging><repositories><repository><id>here</id><url>"
                    + project.root.resolve("repo").toUri()
                    + "</url></repository></repositories>",
                plugin(
                    SANDBOX,
                    execution(
                        "step",
                        "validate",
                        "exec",
                        shell("echo /bin/* > target/out/a")
                            + DECLARED
                            + "<image><source>mvn:test:busybox:1:tar.gz</source></image>"))))
        .succeeds("validate");
    assertThat(project.read("target/out/a")).isEqualTo("/bin/sh\n");
  }

  @ParameterizedTest
  @EnumSource(
      value = Level.class,
      names = {"NAMESPACE", "LANDLOCK"})
  void theShellWorksInATerminal(Level level) {
    Needs.tool("tmux");
    new Project(temp, "probe").at(level);
    UserProject project =
        new UserProject(temp, "project").action(shell("true") + DECLARED).write("undeclared", "");
    String tmux = "tmux -S " + temp.resolve("tmux") + " ";
    String maven =
        project
            .commandLine(
                "sandbox:shell",
                "-Dsandbox.isolation=" + Words.label(level),
                "-Dsandbox.home=" + temp.resolve("home"))
            .stream()
            .map(Words::shellWord)
            .collect(Collectors.joining(" "));
    Consumer<String> await =
        text -> Shell.await(text, () -> project.sh(tmux + "capture-pane -p").contains(text));
    project.sh(
        tmux
            + "new-session -d -x 200 -y 60 'bash --norc'; "
            + tmux
            + "send-keys "
            + Words.shellWord(maven)
            + " Enter");
    try {
      await.accept("\nsandbox:/");
      project.sh(tmux + "send-keys 'echo seen: *; sleep 600' Enter");
      await.accept("seen: pom.xml target\n");
      Workers.pause(300);
      project.sh(tmux + "send-keys C-c");
      await.accept("^C");
      project.sh(tmux + "send-keys 'echo still $USER; exit' Enter");
      await.accept("still sandbox");
      await.accept("BUILD SUCCESS");
    } finally {
      project.sh(tmux + "kill-server");
    }
  }
}
