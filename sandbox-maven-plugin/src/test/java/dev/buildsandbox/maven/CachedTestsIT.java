package dev.buildsandbox.maven;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Surefire and Failsafe, in builds whose POMs do not name the plugin. */
@Tag("slow")
class CachedTestsIT {
  private static final String NOT_RUN = TestedProject.NOT_RUN;

  @TempDir Path temp;

  @Test
  void aSecondJobGetsTheReportsAndTheCoverageOfTestsWithMockito() {
    String plugins =
        UserProject.plugin(
                "<artifactId>maven-failsafe-plugin</artifactId><version>3.5.4</version>",
                "<execution><goals><goal>integration-test</goal><goal>verify</goal></goals></execution>")
            + UserProject.plugin(
                "<groupId>org.jacoco</groupId><artifactId>jacoco-maven-plugin</artifactId><version>0.8.14</version>",
                "<execution><goals><goal>prepare-agent</goal><goal>report</goal></goals></execution>");
    UserProject first =
        TestedProject.withTest(
                temp.resolve("first job"),
                "System.out.println(\"in \" + Path.of(\"\").toAbsolutePath() + \" é\"); assertEquals(0, org.mockito.Mockito.mock(Calc.class).one()); new Calc().one();")
            .write(
                "pom.xml",
                TestedProject.pom(
                    "app",
                    TestedProject.dependency("org.mockito", "mockito-core", "5.20.0"),
                    plugins))
            .write(
                "src/main/java/Calc.java",
                "public class Calc { int one() { return 1; }\n int two() { return 2; }\n int three() { return 3; } }")
            .write(
                "src/test/java/CalcIT.java",
                TestedProject.test(
                    "CalcIT",
                    "new Calc().two(); try (ServerSocket own = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) { new Socket(\"localhost\", own.getLocalPort()).close(); }"))
            .asJob();
    assertThat(first.succeeds("verify", "-Ddb.password=first-planted"))
        .doesNotContain("ot cached", NOT_RUN);

    UserProject second = first.nextJob(temp, "else/where it's/longer");
    assertThat(second.succeeds("verify", "-Ddb.password=second-planted", "sandbox:report"))
        .contains(
            "default-test: from-cache",
            "failsafe-integration-test: from-cache",
            NOT_RUN + "the cache in",
            "in " + second.root + " é",
            "The report of 2 steps");
    assertThat(second.read("target/site/jacoco/jacoco.csv"))
        .isEqualTo(first.read("target/site/jacoco/jacoco.csv"))
        .endsWith(",1,3\n");
    assertThat(second.read("target/surefire-reports/TEST-OneTest.xml"))
        .contains("tests=\"1\"", "second-planted");
    assertThat(second.sh("grep -rl planted target/sandbox '" + temp + "/first job/home' || true"))
        .isEmpty();

    long once = second.read("target/jacoco.exec").length();
    assertThat(second.succeeds("verify", "sandbox:explain"))
        .contains(NOT_RUN + "an earlier run", "default-test: up-to-date, and would not run")
        .doesNotContain("executed");
    assertThat(second.read("target/jacoco.exec")).hasSize((int) (2 * once));

    // A receipt comes to nothing if another program changes a directory above a path just then,
    // as other tests do in the temporary directory.
    String listReceipts = "ls '" + temp + "/first job/home'/actions/*/receipt";
    for (int build = 0; build < 4 && !second.sh(listReceipts).contains("verdict"); build++) {
      second.succeeds("verify");
    }
    assertThat(second.sh(listReceipts)).contains("verdict");
  }

  @Test
  void eachReportOfAHitListsThePropertiesThatItsRunListed() {
    UserProject project =
        TestedProject.withTest(
                temp,
                "System.setProperty(\"shared\", \"<one>\"); System.setProperty(\"brief\", \"\");")
            .write("src/test/java/ThenTest.java", TestedProject.test("ThenTest", ""))
            .write(
                "src/test/java/TwoTest.java",
                TestedProject.test(
                    "TwoTest",
                    "System.setProperty(\"shared\", \"two\"); System.clearProperty(\"brief\");"));
    String order = "-Dsurefire.runOrder=alphabetical";
    String listed =
        "grep '<property ' target/surefire-reports/*.xml | sort; rm -r target/surefire-reports";
    project.succeeds("test", order);
    String ofTheRun = project.sh(listed);
    assertThat(ofTheRun)
        .containsPattern("ThenTest.*shared.*one")
        .containsPattern("TwoTest.*shared.*two");
    assertThat(project.succeeds("test", order)).contains(NOT_RUN);
    assertThat(project.sh(listed)).isEqualTo(ofTheRun);
  }

  @Test
  void aSpringBootTestWithItsOwnServerHitsInASecondJob() {
    String dependencies =
        TestedProject.dependency("org.springframework.boot", "spring-boot-starter-web", "3.5.16")
            + TestedProject.dependency("org.springframework.boot", "spring-boot-test", "3.5.16")
            + TestedProject.dependency("org.springframework", "spring-test", "6.2.19");
    UserProject first =
        TestedProject.withTest(temp, "")
            .write("pom.xml", TestedProject.pom("app", dependencies, ""))
            .write("src/main/resources/application.properties", "server.address=127.0.0.1")
            .write(
                "src/main/java/shop/App.java",
                """
                package shop;
                import org.springframework.web.bind.annotation.*;
                @org.springframework.boot.autoconfigure.SpringBootApplication @RestController
                public class App {
                  @org.springframework.beans.factory.annotation.Value("${shop.word:hello}") String own;
                  @GetMapping("/") String hello() { return own; }
                }
                """)
            .write(
                "src/test/java/shop/AppTest.java",
                """
                package shop;
                import org.springframework.boot.test.context.SpringBootTest;
                @SpringBootTest(webEnvironment = SpringBootTest.WebEnvironment.RANDOM_PORT)
                class AppTest {
                  @org.springframework.beans.factory.annotation.Autowired org.springframework.boot.test.web.client.TestRestTemplate web;
                  @org.junit.jupiter.api.Test void answers() {
                    org.junit.jupiter.api.Assertions.assertEquals("hello", web.getForObject("/", String.class));
                  }
                }
                """)
            .asJob();
    String jenkins = "-Dorg.jenkinsci.plugins.pipeline.maven.reportsFolder=\"/tmp/withMaven%s\"";
    first.environment.put("JAVA_TOOL_OPTIONS", jenkins.formatted("1a"));
    assertThat(first.succeeds("test")).doesNotContain("ot cached");
    UserProject second = first.nextJob(temp, "two/job");
    second.environment.put("JAVA_TOOL_OPTIONS", jenkins.formatted("2b"));
    assertThat(second.succeeds("test")).contains("default-test: from-cache");
    assertThat(second.fails("test", "-Dshop.word=bye")).contains("property shop.word changed");
  }

  @Test
  void testsHaveTheMachinesTmpAndOnlyTheirRandomNamesThereDoNotCount() throws IOException {
    Path fixture = Files.createTempFile(Path.of("/tmp"), "fixture", "");
    UserProject project =
        TestedProject.withTest(
            temp,
            "assertEquals(\"\", Files.readString(Path.of(System.getProperty(\"java.io.tmpdir\"), \"%s\")));"
                    .formatted(fixture.getFileName())
                + " Path own = Files.createTempDirectory(\"%s-\");".formatted(fixture.getFileName())
                + " try (var server = java.nio.channels.ServerSocketChannel.open(StandardProtocolFamily.UNIX)) { server.bind(UnixDomainSocketAddress.of(own.resolve(\"the-service-under-test.sock\"))); }");
    try {
      assertThat(project.succeeds("test")).doesNotContain("ot cached");
      assertThat(project.succeeds("test")).contains(NOT_RUN);
      Files.writeString(fixture, "spoilt");
      assertThat(project.fails("test")).contains("file " + fixture + " changed");
    } finally {
      project.sh("rm -rf " + fixture + " " + fixture + "-*");
    }
  }

  @Test
  void inTmpAListingCountsBesideMockitoAndSoDoesAFixedNameThatLooksRandom() {
    String name = "lock-" + UUID.randomUUID();
    UserProject lister =
        TestedProject.withTest(
                temp.resolve("lister"),
                "org.mockito.Mockito.mock(Runnable.class); assertFalse(java.util.List.of(new java.io.File(\"/tmp\").list()).contains(\"%s\"));"
                    .formatted(name))
            .write(
                "pom.xml",
                TestedProject.pom(
                    "app", TestedProject.dependency("org.mockito", "mockito-core", "5.20.0"), ""));
    UserProject locker =
        TestedProject.withTest(
            temp.resolve("locker"),
            "Files.createTempFile(\"%s-\", \"\"); Files.createFile(Path.of(\"/tmp/%s\"));"
                .formatted(name, name));
    try {
      lister.succeeds("test");
      assertThat(locker.succeeds("test")).contains("it wrote /tmp/" + name + ",");
      assertThat(locker.fails("test")).contains("FileAlreadyExists");
      assertThat(lister.fails("test")).contains("expected: <false>");
    } finally {
      locker.sh("rm -f /tmp/" + name + "*");
    }
  }

  @Test
  void aPassIsNoHitWhereThePathOrAPropertyLikeMavensWouldFailIt() {
    UserProject first =
        TestedProject.withTest(
            temp,
            "assertTrue(new java.io.File(getClass().getResource(\"OneTest.class\").getFile()).exists()); assertFalse(new java.util.HashMap<>(System.getProperties()).containsValue(\"bad\"));");
    first.succeeds("test", "-Dstyle.theme=good");
    assertThat(first.fails("test", "-Dstyle.theme=bad")).contains("property style.theme changed");
    assertThat(first.nextJob(temp, "my project").fails("test", "-Dstyle.theme=good"))
        .contains("has a space");
  }

  @Test
  void onlyAPassAtTheFirstTryIsKept() {
    UserProject project =
        TestedProject.withTest(
            temp,
            "String mood = System.getProperty(\"mood\", \"\"); assertNotEquals(\"bad\", mood); if (mood.equals(\"flaky\")) { assertNotNull(System.setProperty(\"tried\", \"yes\")); } if (mood.equals(\"exit\")) { System.exit(0); }");
    assertThat(project.succeeds("test", "-DskipTests")).doesNotContain("default-test: ");
    for (int build = 0; build < 2; build++) {
      assertThat(
              project.succeeds(
                  "surefire:test@default-test", "-Dmood=bad", "-Dmaven.test.failure.ignore"))
          .contains("default-test: failed");
      assertThat(
              project.succeeds(
                  "surefire:test@default-test",
                  "-Dmood=flaky",
                  "-Dsurefire.rerunFailingTestsCount=1"))
          .contains("a test passed only when it was run again", "default-test: executed");
    }
    assertThat(project.fails("surefire:test@default-test", "-Dmood=exit"))
        .contains("default-test: failed");
  }

  @Test
  void aServerThatTheTestsDidNotStartIsNamed() throws IOException {
    try (ServerSocket server = new ServerSocket(0, 9, InetAddress.getLoopbackAddress())) {
      UserProject project =
          TestedProject.withTest(
              temp,
              "try (ServerSocket own = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) { new Socket(\"127.0.0.1\", Integer.getInteger(\"port\")).close(); } catch (ConnectException e) {}");
      String port = "-Dport=" + server.getLocalPort();
      assertThat(project.succeeds("test", port))
          .contains("(127.0.0.1:" + server.getLocalPort() + ")");
      server.close();
      assertThat(project.succeeds("test", port))
          .contains("default-test: executed")
          .doesNotContain("not cached:");
      assertThat(project.succeeds("test", port)).contains(NOT_RUN);
    }
  }

  @Test
  void otherWaysOfForkingHitByClassOrSayWhyNot() {
    UserProject project =
        TestedProject.withTest(temp, "")
            .write(
                "src/test/java/TwoTest.java",
                TestedProject.test("TwoTest", "Files.readString(Path.of(\"data\"));"))
            .write("data", "1");

    assertThat(project.succeeds("test", "-DforkCount=0"))
        .containsPattern("Not cached\\R.*app:default-test .*the tests run inside Maven");
    project.succeeds("test", "-DforkCount=2", "-DreuseForks=false");
    assertThat(project.write("data", "2").succeeds("test", "-DforkCount=2", "-DreuseForks=false"))
        .contains("default-test#OneTest: up-to-date", "(input data changed)", "Tests run: 2")
        .containsOnlyOnce("The tests did not run")
        .contains("in 1 of 2 JVMs");
  }

  @Test
  void anEditInAParallelReactorRerunsOnlyTheTestsThatLoadTheClass() {
    UserProject project = TestedProject.withTest(temp, "");
    project.write(
        "pom.xml",
        UserProject.pom(
            "root",
            "<packaging>pom</packaging><modules><module>base</module><module>user</module><module>other</module></modules>",
            ""));
    for (String module : List.of("base", "user", "other")) {
      String used = module.equals("other") ? "other" : "base";
      project
          .write(
              module + "/pom.xml",
              TestedProject.pom(
                  module,
                  module.equals("user") ? TestedProject.dependency("test", "base", "1") : "",
                  ""))
          .write(
              module + "/src/main/java/" + module + ".java",
              "public class " + module + " { int n = 1; }")
          .write(
              module + "/src/test/java/OneTest.java",
              TestedProject.test("OneTest", "new " + used + "();"));
    }
    project.succeeds("-T2", "package");
    project.write("base/src/main/java/base.java", "public class base { int n = 1; } // A comment.");
    assertThat(project.succeeds("-T2", "package"))
        .contains("Sandbox: 3 steps")
        .doesNotContain("executed");
    project.write("base/src/main/java/base.java", "public class base { int n = 2; }");
    assertThat(project.succeeds("-T2", "package"))
        .contains("base:default-test", "user:default-test")
        .doesNotContain("other:default-test");
  }

  @Test
  void testNgWithALogAndABalancedOrderHitsWithoutAClean() {
    UserProject project =
        TestedProject.withTest(temp, "")
            .write(
                "pom.xml",
                TestedProject.pom(
                        "app",
                        TestedProject.dependency("ch.qos.logback", "logback-classic", "1.5.38"),
                        "")
                    .replace(
                        TestedProject.JUNIT,
                        TestedProject.dependency("org.testng", "testng", "7.11.0")))
            .write(
                "src/test/resources/logback.xml",
                """
      <configuration>
        <appender name="file" class="ch.qos.logback.core.FileAppender">
          <file>target/test.log</file><encoder><pattern>%msg%n</pattern></encoder>
        </appender>
        <root level="info"><appender-ref ref="file"/></root>
      </configuration>
      """)
            .write(
                "src/test/java/OneTest.java",
                "public class OneTest { @org.testng.annotations.Test public void test() { org.slf4j.LoggerFactory.getLogger(\"one\").info(\"tested\"); } }");
    String order = "-Dsurefire.runOrder=balanced";
    assertThat(project.succeeds("test", order)).doesNotContain("ot cached");

    assertThat(project.succeeds("test", order)).contains(NOT_RUN);

    assertThat(project.read("target/test.log").lines().filter("tested"::equals)).hasSize(2);
    assertThat(project.read("target/surefire-reports/testng-results.xml")).contains("passed=\"1\"");
  }

  @Test
  void testsOnTheModulePathHitAfterASiblingsJarWasBuiltAgain() {
    UserProject first =
        TestedProject.withTest(temp, "")
            .write(
                "pom.xml",
                UserProject.pom(
                    "root",
                    "<packaging>pom</packaging><modules><module>base</module><module>user</module></modules>",
                    ""))
            .write("base/pom.xml", UserProject.pom("base", "", UserProject.COMPILER))
            .write("base/src/main/java/module-info.java", "module base { exports base; }")
            .write(
                "base/src/main/java/base/Base.java",
                "package base; public class Base { public int n = 1; }")
            .write(
                "user/pom.xml",
                TestedProject.pom("user", TestedProject.dependency("test", "base", "1"), "")
                    .replace("5.13.4</version>", "5.13.4</version><scope>test</scope>"))
            .write("user/src/main/java/module-info.java", "module user { requires base; }")
            .write(
                "user/src/main/java/user/User.java",
                "package user; class User extends base.Base {}")
            .write(
                "user/src/test/java/user/OneTest.java",
                "package user; "
                    + TestedProject.test(
                        "OneTest",
                        "assertTrue(getClass().getModule().isNamed()); assertEquals(1, new User().n);"));
    first.succeeds("package", "-Dproject.build.outputTimestamp=1700000000");

    UserProject second = first.nextJob(temp, "second");
    assertThat(second.succeeds("package", "-Dproject.build.outputTimestamp=1800000000"))
        .contains(NOT_RUN);

    second.write(
        "base/src/main/java/base/Base.java",
        "package base; public class Base { public int n = 2; }");
    assertThat(second.fails("package")).contains("base-1.jar changed");
  }
}
