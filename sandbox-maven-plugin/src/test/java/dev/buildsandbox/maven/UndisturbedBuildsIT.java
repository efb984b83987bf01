package dev.buildsandbox.maven;

import static dev.buildsandbox.maven.TestedProject.test;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.testing.Project;
import dev.buildsandbox.core.testing.Shell;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Builds of other plugins that pass without the cache pass with it. */
@Tag("release")
class UndisturbedBuildsIT {
  private static final String SHARED = "another build is at work in the same module";

  @TempDir Path temp;

  /** The first build's test ends only when the whole second build has. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "test -Dtest=%sTest",
        "test-compile org.apache.maven.plugins:maven-failsafe-plugin:3.5.2:integration-test -DreuseForks=false -Dit.test=%sTest"
      })
  void twoBuildsOfOneCheckoutBothRunTheirTests(String line) throws Exception {
    UserProject first =
        TestedProject.withTest(temp, "")
            .write("src/test/java/QuickTest.java", test("QuickTest", ""))
            .write(
                "src/test/java/SlowTest.java",
                test(
                    "SlowTest",
                    "Files.createFile(Path.of(\"started\"));"
                        + " for (int i = 0; i < 1200 && !Files.exists(Path.of(\"go\")); i++) Thread.sleep(50);"));
    Files.createSymbolicLink(temp.resolve("alias"), first.root);
    UserProject second = new UserProject(temp, "alias");
    Process slow = first.start(line.formatted("Slow").split(" "));
    Shell.await("the slow test starts", () -> Files.exists(first.root.resolve("started")));
    String log = second.succeeds(line.formatted("Quick").split(" "));
    first.write("go", "");
    assertThat(slow.waitFor()).as(first.read("../app.log")).isZero();
    assertThat(log).contains("Tests run: 1, Failures: 0, Errors: 0", SHARED);
    assertThat(first.read("../app.log")).contains("Tests run: 1, Failures: 0, Errors: 0", SHARED);
    assertThat(temp.resolve("home/cache/results")).doesNotExist();
    assertThat(second.succeeds(line.formatted("Quick").split(" "))).doesNotContain(SHARED);
    assertThat(temp.resolve("home/cache/results")).exists();
  }

  @Test
  void aTestThatPrintsMoreThanTheHomeHoldsPasses() {
    new Project(temp, "probe").at(Level.NAMESPACE);
    UserProject project =
        TestedProject.withTest(
            temp, "for (int i = 0; i < 4096; i++) System.out.println(\"x\".repeat(1023));");
    Path disk = temp.resolve("home");
    project.launcher =
        List.of(
            "bwrap",
            "--unshare-user",
            "--dev-bind",
            "/",
            "/",
            "--size",
            "2097152",
            "--tmpfs",
            disk.toString(),
            project.launcher.get(0));
    assertThat(project.succeeds("test").lines().filter(line -> !line.startsWith("xxx")).toList())
        .anyMatch(line -> line.contains("Tests run: 1, Failures: 0, Errors: 0"))
        .filteredOn(line -> line.contains("No space left"))
        .singleElement()
        .asString()
        .contains("[WARNING]", "sandbox.home", "sandbox:gc");
  }

  @Test
  void antsServerGoesOnAndAntsTimeOutWaitsForAHandler() {
    new Project(temp, "probe").traced();
    String tasks =
        "<exec executable='sh'><arg value='start.sh'/></exec>"
            + "<exec executable='sh' timeout='3000'><arg value='slow.sh'/></exec>"
            + "<available file='cleaned' property='cleaned'/><fail unless='cleaned'/>";
    UserProject project =
        new UserProject(temp, "app")
            .extended("sandbox.adopt.forks=true")
            .write("start.sh", "nohup sh server.sh &")
            .write(
                "server.sh",
                "while [ -e pom.xml ] && [ ! -e go ]; do sleep 0.05; done; cp $(mktemp) answer")
            .write(
                "slow.sh",
                "exec >/dev/null 2>&1; trap 'sleep 3 && touch cleaned; exit' TERM;"
                    + " while [ -e pom.xml ]; do sleep 0.05; done")
            .write(
                "pom.xml",
                UserProject.pom(
                    "app",
                    "<packaging>pom</packaging>",
                    UserProject.plugin(
                        "<artifactId>maven-antrun-plugin</artifactId><version>3.1.0</version>",
                        UserProject.execution(
                            "tools", "validate", "run", "<target>" + tasks + "</target>"))));
    assertThat(project.succeeds("validate")).containsPattern("not cached: it left .*sh.* running");
    project.write("go", "");
    Shell.await("the server answers", () -> Files.exists(project.root.resolve("answer")));
  }

  @Test
  void aTestsShutdownHookFinishesAfterCtrlC() throws Exception {
    UserProject project =
        TestedProject.withTest(
            temp,
            "Runtime.getRuntime().addShutdownHook(new Thread(() -> { try { Thread.sleep(4000);"
                + " Files.createFile(Path.of(\"cleaned\")); } catch (Exception e) {} }));"
                + " Files.createFile(Path.of(\"started\")); Thread.sleep(120_000);");
    project.launcher = List.of("setsid", "env", "--default-signal", project.launcher.get(0));
    Process maven = project.start("test");
    Shell.await("the test starts", () -> Files.exists(project.root.resolve("started")));
    project.sh("kill -INT -" + maven.pid());
    maven.waitFor();
    Shell.await("its JVM ends", () -> !Shell.isRunning(project.root + "/target/surefire"));
    assertThat(project.root.resolve("cleaned")).exists();
    assertThat(temp.resolve("home/cache/results")).doesNotExist();
  }
}
