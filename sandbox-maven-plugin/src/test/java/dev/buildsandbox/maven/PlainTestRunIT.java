package dev.buildsandbox.maven;

import static dev.buildsandbox.maven.TestedProject.NOT_RUN;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Agents, test libraries and reports fare as they do without the plugin. */
@Tag("slow")
class PlainTestRunIT {
  @TempDir Path temp;

  @Test
  void jacocosAgentIsKnownByItsManifestAndNotByItsName() {
    String copy =
        UserProject.plugin(
            "<artifactId>maven-dependency-plugin</artifactId><version>3.8.1</version>",
            UserProject.execution(
                "agent",
                "validate",
                "copy",
                "<artifactItems><artifactItem><groupId>org.jacoco</groupId><artifactId>org.jacoco.agent</artifactId><version>0.8.14</version><classifier>runtime</classifier><destFileName>cover.jar</destFileName></artifactItem></artifactItems>"));
    UserProject project =
        TestedProject.withTest(temp, "assertEquals(\"mine\", System.getProperty(\"options\"));")
            .write(
                "pom.xml",
                TestedProject.pom("app", "", copy)
                    .replace(
                        "@{argLine}",
                        "-javaagent:not-jacoco.jar=mine -javaagent:target/dependency/cover.jar=destfile=target/data.exec"))
            .write(
                "Other.java",
                "public class Other { public static void premain(String options) { System.setProperty(\"options\", options); } }");
    project.sh(
        "javac Other.java; echo 'Premain-Class: Other' > m; jar cfm not-jacoco.jar m Other.class");
    project.succeeds("test");
    long once = project.root.resolve("target/data.exec").toFile().length();
    assertThat(project.succeeds("test")).contains(NOT_RUN);
    assertThat(project.root.resolve("target/data.exec")).isNotEmptyFile().hasSize(2 * once);
  }

  @Test
  void aPropertyThatATestClearedIsNotInTheReportOfAHit() {
    UserProject project =
        TestedProject.withTest(
                temp,
                "System.clearProperty(\"gone\"); System.clearProperty(\"back\"); System.clearProperty(\"db.password\");")
            .write(
                "src/test/java/TwoTest.java",
                TestedProject.test("TwoTest", "System.setProperty(\"back\", \"again\");"));
    String[] line = {
      "test",
      "-Dsurefire.runOrder=alphabetical",
      "-Dgone=1",
      "-Dback=again",
      "-Ddb.password=planted-one",
      "-Dapi.token=planted-two"
    };
    String listed =
        "grep '<property ' target/surefire-reports/*.xml | sort; rm -r target/surefire-reports";
    project.succeeds(line);
    String ofTheRun = project.sh(listed);
    assertThat(ofTheRun)
        .containsPattern("TwoTest.*name=\"back\"")
        .doesNotContainPattern("OneTest.*name=\"back\"")
        .doesNotContain("name=\"gone\"", "name=\"db.password\"");
    assertThat(project.succeeds(line)).contains(NOT_RUN);
    assertThat(project.sh(listed)).isEqualTo(ofTheRun);
    assertThat(project.sh("grep -rl planted target/sandbox ../home || true")).isEmpty();
  }

  @Test
  void testLibrariesChangeVariablesAndProperties() {
    String libraries =
        TestedProject.dependency("org.junit-pioneer", "junit-pioneer", "2.3.0")
            + TestedProject.dependency("uk.org.webcompere", "system-stubs-core", "2.1.8")
            + TestedProject.dependency("com.github.stefanbirkner", "system-lambda", "1.2.1")
            + TestedProject.dependency("com.github.stefanbirkner", "system-rules", "1.19.0")
            + TestedProject.dependency("org.junit.platform", "junit-platform-launcher", "1.13.4")
            + TestedProject.dependency("junit", "junit", "4.13.2");
    UserProject project =
        TestedProject.withTest(temp, "")
            .write(
                "pom.xml",
                TestedProject.pom("app", libraries, "")
                    .replace(
                        "@{argLine}",
                        "--add-opens=java.base/java.util=ALL-UNNAMED --add-opens=java.base/java.lang=ALL-UNNAMED"))
            .write(
                "src/test/java/OneTest.java",
                """
                import static com.github.stefanbirkner.systemlambda.SystemLambda.*;
                import static org.junit.jupiter.api.Assertions.*;
                import org.junit.jupiter.api.*;
                import org.junitpioneer.jupiter.*;

                @TestMethodOrder(MethodOrderer.MethodName.class)
                class OneTest {
                  static void check() throws Exception {
                    assertEquals("set", System.getenv("NEW"));
                    assertNull(System.getenv("OLD"));
                    assertFalse(System.getenv().keySet().contains("OLD"));
                    assertEquals("set", new ProcessBuilder().environment().get("NEW"));
                  }
                  @AfterEach void keepsTheOthers() {
                    assertEquals("kept", System.getenv("OTHER"));
                    assertEquals("kept", System.getProperty("other"));
                  }
                  @AfterAll static void restored() {
                    assertNull(System.getenv("NEW"));
                    assertEquals("old", System.getenv("OLD"));
                  }
                  @Test @RestoreSystemProperties
                  @SetEnvironmentVariable(key = "NEW", value = "set") @ClearEnvironmentVariable(key = "OLD")
                  void byPioneer() throws Exception { check(); }
                  @Test void byLambda() throws Exception {
                    withEnvironmentVariable("NEW", "set").and("OLD", null).execute(OneTest::check);
                    restoreSystemProperties(() -> System.clearProperty("other"));
                  }
                  @Test void byRules() throws Throwable {
                    var rule = new org.junit.contrib.java.lang.system.EnvironmentVariables();
                    rule.apply(new org.junit.runners.model.Statement() {
                      public void evaluate() throws Exception { rule.set("NEW", "set").clear("OLD"); check(); }
                    }, null).evaluate();
                  }
                  @Test void byStubs() throws Exception {
                    new uk.org.webcompere.systemstubs.environment.EnvironmentVariables("NEW", "set")
                        .remove("OLD").execute(OneTest::check);
                  }
                }
                """);
    project.environment.put("OLD", "old");
    project.environment.put("OTHER", "kept");
    assertThat(project.succeeds("test", "-Dother=kept")).contains("Tests run: 4, Failures: 0");
    assertThat(project.succeeds("test", "-Dother=kept")).contains(NOT_RUN);
    project.environment.put("OTHER", "changed");
    assertThat(project.fails("test", "-Dother=kept")).contains("variable OTHER changed");
  }

  @ParameterizedTest
  @CsvSource({"current().descendants(), true", "allProcesses(), false"})
  void testsStayCachedIfTheyLookOnlyForTheirOwnProcesses(String search, boolean isCached) {
    UserProject project =
        TestedProject.withTest(temp, "assertTrue(ProcessHandle." + search + ".count() >= 0);");
    project.succeeds("test");

    assertThat(project.succeeds("test").contains(TestedProject.NOT_RUN)).isEqualTo(isCached);
  }
}
