package dev.buildsandbox.maven;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The releases of Surefire, each with one JVM and with several that are reused. */
@Tag("slow")
class SurefireSetupsIT {
  private static final String NOT_RUN = TestedProject.NOT_RUN;
  private static final String JACOCO =
      UserProject.plugin(
          "<groupId>org.jacoco</groupId><artifactId>jacoco-maven-plugin</artifactId><version>0.8.14</version>",
          "<execution><goals><goal>prepare-agent</goal><goal>report</goal></goals></execution>");
  private static final Map<String, String> LIBRARIES =
      Map.of(
          "junit4",
          TestedProject.dependency("junit", "junit", "4.13.2"),
          "junit5",
          TestedProject.dependency("org.junit.jupiter", "junit-jupiter", "5.8.2"),
          "testng",
          TestedProject.dependency("org.testng", "testng", "7.11.0"));
  private static final Map<String, String> ANNOTATIONS =
      Map.of(
          "junit4",
          "org.junit.Test",
          "junit5",
          "org.junit.jupiter.api.Test",
          "testng",
          "org.testng.annotations.Test");

  /** The reports without what differs between two plain runs. */
  private static final String REPORTS =
      "cat target/*-reports/TEST-*.xml | grep -E '<(testcase|system-out|property name=\"shop)' | sed 's/ time=\"[^\"]*\"//' | sort; cat target/site/jacoco/jacoco.csv";

  @TempDir Path temp;

  private String framework = "junit4";

  private UserProject project(String version, String configuration) {
    UserProject project = TestedProject.withTest(temp.resolve("first job"), "");
    String plugins =
        UserProject.COMPILER
            + JACOCO
            + "<plugin><artifactId>maven-surefire-plugin</artifactId><version>%s</version><configuration><argLine>${argLine} -XX:TieredStopAtLevel=1 -XX:+UseSerialGC</argLine>%s</configuration></plugin>"
                .formatted(version, configuration);
    project.write(
        "pom.xml",
        UserProject.pom(
            "app",
            TestedProject.PROPERTIES.replace("<argLine/>", "")
                + "<dependencies>"
                + LIBRARIES.get(framework)
                + "</dependencies>",
            plugins));
    project.write(
        "src/main/java/Calc.java",
        "public class Calc { int one() { return 1; }\n int two() { return 2; }\n int three() { return 3; } }");
    test(
        project,
        "One",
        "new Calc().one(); System.out.println(\"in \" + Path.of(\"\").toAbsolutePath() + \"/x, \\\\é\");");
    test(
        project,
        "Two",
        "new Calc().two(); assert !Files.readString(Path.of(System.getProperty(\"basedir\"), \"two\")).equals(\"bad\");");
    test(
        project,
        "Three",
        "assert !\"bad\".equals(System.getProperty(\"shop.mood\")); assert System.getenv(\"SHOP_BROKEN\") == null;");
    return project.write("two", "good").asJob();
  }

  private void test(UserProject project, String name, String statements) {
    project.write(
        "src/test/java/" + name + "Test.java",
        "import java.nio.file.*; public class %sTest { @%s public void test() throws Exception { %s } }"
            .formatted(name, ANNOTATIONS.get(framework), statements));
  }

  @ParameterizedTest
  @CsvSource({"2.12.4, 1, junit4", "2.22.2, 2, junit5", "3.5.4, 2, junit5"})
  void theUsualOnesHitInASecondJobAndNeverStoreAFailure(
      String version, int forks, String framework) {
    hitsAndFails(version, forks, framework);
  }

  @Tag("release")
  @ParameterizedTest
  @CsvSource({
    "2.15, 1, junit4",
    "2.18.1, 1, junit4",
    "2.19.1, 1, junit4",
    "2.20, 2, junit4",
    "2.21.0, 1, testng",
    "2.22.0, 2, junit4",
    "2.22.2, 1, junit5",
    "2.22.2, 2, testng",
    "3.0.0-M1, 1, junit4",
    "3.0.0-M2, 2, junit4",
    "3.0.0-M3, 2, junit5",
    "3.0.0-M4, 1, junit5",
    "3.0.0-M4, 2, junit4",
    "3.0.0-M5, 1, testng",
    "3.0.0-M5, 2, junit5",
    "3.0.0-M6, 2, junit5",
    "3.0.0-M7, 1, junit5",
    "3.0.0-M8, 2, junit4",
    "3.0.0-M9, 2, junit5",
    "3.0.0, 3, junit5",
    "3.5.4, 2, junit4",
    "3.5.4, 2, testng",
    "3.6.1, 2, junit5"
  })
  void soDoAllOthers(String version, int forks, String framework) {
    hitsAndFails(version, forks, framework);
  }

  @Tag("release")
  @ParameterizedTest
  @CsvSource({"2.12.4, true", "2.12.4, false", "2.19.1, true"})
  void theJvmOfAnOldOneNeedsNoOption(String version, boolean hasBooterJar) {
    UserProject project =
        project(version, "<useManifestOnlyJar>" + hasBooterJar + "</useManifestOnlyJar>");
    project.write(
        "pom.xml",
        project.read("pom.xml").replace(JACOCO, "").replaceFirst("<argLine>.*</argLine>", ""));
    assertThat(project.succeeds("test")).contains("default-test: executed");
    assertThat(project.nextJob(temp, "second job").succeeds("test"))
        .contains("default-test: from-cache");
    project.write(
        "src/main/java/Calc.java",
        "public class Calc { int one() { throw new Error(); } int two() { return 2; } }");
    assertThat(project.fails("test")).contains("Errors: 1");
  }

  private void hitsAndFails(String version, int forks, String library) {
    framework = library;
    UserProject first = project(version, forks > 1 ? "<forkCount>" + forks + "</forkCount>" : "");
    assertThat(first.succeeds("verify", "-Dshop.mood=fine", "-Dshop.password=first-planted"))
        .contains("default-test: executed", "Tests run: 3,")
        .doesNotContain("ot cached");

    UserProject second = first.nextJob(temp, "second job");
    second.environment.put("UNASKED", "new");
    assertThat(second.succeeds("verify", "-Dshop.mood=fine", "-Dshop.password=other-planted"))
        .contains("default-test: from-cache", "Tests run: 3,", "in " + second.root + "/x, \\")
        .doesNotContain("Corrupted");
    assertThat(second.sh(REPORTS))
        .isEqualTo(
            first
                .sh(REPORTS)
                .replace(first.root.toString(), second.root.toString())
                .replace("first-planted", "other-planted"))
        .endsWith(",1,3\n");
    assertThat(second.sh("grep -rl planted target/sandbox '" + temp + "/first job/home' || true"))
        .isEmpty();

    assertThat(second.write("two", "bad").fails("test", "-Dshop.mood=fine"))
        .contains("default-test: failed", "input two changed");
  }

  @Test
  void whatAnyOfSeveralJvmsUsedCountsAndAFailureInAnyIsNotStored() {
    UserProject project = project("3.5.4", "<forkCount>3</forkCount>");
    project.succeeds("test");

    for (int build = 0; build < 2; build++) {
      assertThat(
              project.succeeds(
                  "surefire:test@default-test",
                  "-DargLine=-ea",
                  "-Dshop.mood=bad",
                  "-Dmaven.test.failure.ignore"))
          .contains("default-test: failed", "Failures: 1");
    }
    assertThat(project.succeeds("test", "-Dsandbox.recheck=true"))
        .contains("1 rechecked, 0 differed");
    project.environment.put("SHOP_BROKEN", "yes");
    assertThat(project.fails("test")).contains("variable SHOP_BROKEN was added");
  }

  @Test
  void aClassThatGainsItsFirstTestRunsThoughNoJvmHadLoadedIt() {
    UserProject project =
        project("3.5.4", "<forkCount>8</forkCount>")
            .write("src/test/java/LateTest.java", "public class LateTest {}");
    assertThat(project.succeeds("test")).contains("Tests run: 3,");

    test(project, "Late", "System.exit(3);");

    assertThat(project.fails("test"))
        .contains("the list of tests changed", "Process Exit Code: 3", "default-test: failed");
  }

  /** Each waits for the other's file, so they pass only side by side. */
  @Tag("release")
  @Test
  void eachJvmGetsItsOwnNumberAndTheyRunAtOnce() {
    UserProject project =
        project(
            "3.5.4",
            "<forkCount>2</forkCount><includes><include>Meet*</include></includes><workingDirectory>target/fork-${surefire.forkNumber}</workingDirectory><systemPropertyVariables><own>0${surefire.forkNumber}</own></systemPropertyVariables>");
    String meet =
        "int own = Integer.getInteger(\"own\"); assert Path.of(\"\").toAbsolutePath().endsWith(\"fork-\" + own); Files.writeString(Path.of(\"sign\"), \"from \" + own);"
            + " Path other = Path.of(\"../fork-\" + (3 - own) + \"/sign\"); for (int i = 0; !Files.exists(other); i++) { assert i < 3000; Thread.sleep(20); }";
    test(project, "MeetOne", meet);
    test(project, "MeetTwo", meet);
    assertThat(project.succeeds("test")).contains("Tests run: 2,").doesNotContain("ot cached");

    UserProject second = project.nextJob(temp, "second job");

    assertThat(second.succeeds("test")).contains(NOT_RUN, "Tests run: 2,");
    assertThat(second.sh("cat target/fork-*/sign")).isEqualTo("from 1from 2");
  }

  @Tag("release")
  @Test
  void aResultServesMachinesWithOtherNumbersOfProcessors() {
    UserProject first = project("3.5.4", "<forkCount>1C</forkCount>");
    first.environment.merge("MAVEN_OPTS", " -XX:ActiveProcessorCount=3", String::concat);
    first.succeeds("verify");
    for (int processors : List.of(2, 4)) {
      UserProject next = first.nextJob(temp, "job " + processors);
      next.environment.merge(
          "MAVEN_OPTS", " -XX:ActiveProcessorCount=" + processors, String::concat);

      assertThat(next.succeeds("verify")).contains(NOT_RUN, "Tests run: 3,");
      assertThat(next.read("target/site/jacoco/jacoco.csv")).endsWith(",1,3\n");
    }
  }

  @Tag("release")
  @ParameterizedTest
  @CsvSource({"2.22.2", "3.5.4"})
  void failsafeSharesItsTestsToo(String version) {
    UserProject first = project(version, "<skipTests>true</skipTests>");
    first.write(
        "pom.xml",
        first
            .read("pom.xml")
            .replace(
                "</plugins>",
                UserProject.plugin(
                        "<artifactId>maven-failsafe-plugin</artifactId><version>"
                            + version
                            + "</version><configuration><forkCount>2</forkCount><includes><include>*Test</include></includes></configuration>",
                        "<execution><goals><goal>integration-test</goal><goal>verify</goal></goals></execution>")
                    + "</plugins>"));
    first.succeeds("verify");

    UserProject second = first.nextJob(temp, "second job");
    assertThat(second.succeeds("verify")).contains("integration-test: from-cache", "Tests run: 3,");
    assertThat(second.write("two", "bad").fails("verify")).contains("integration-test: failed");
  }

  /** Surefire 3.5.4 does not end such JVMs, with or without the plugin. */
  @Tag("release")
  @Test
  void aTimeOutEndsAllJvmsAndIsNotStored() {
    UserProject project =
        project(
            "2.22.2",
            "<forkCount>2</forkCount><forkedProcessTimeoutInSeconds>2</forkedProcessTimeoutInSeconds>");
    test(project, "Slow", "Thread.sleep(600_000);");

    assertThat(project.fails("test")).contains("There was a timeout", "default-test: failed");
  }

  @Tag("release")
  @Test
  void anOlderReleaseGetsTheLinesToPaste() {
    assertThat(project("2.12", "").succeeds("test"))
        .containsPattern(
            "(?s)Not cached.*version 2.12 of its plugin is too old.*<artifactId>maven-surefire-plugin</artifactId>\\R.*<version>3.5.4</version>");
  }

  @Tag("release")
  @Test
  void whatAJvmPrintsLastOrLeavesPrintingDoesNotDisturbAHit() {
    UserProject project =
        project("2.22.2", "<forkCount>2</forkCount><includes><include>Loud*</include></includes>");
    String hook =
        "Runtime.getRuntime().addShutdownHook(new Thread(() -> new java.io.PrintStream(new java.io.FileOutputStream(java.io.FileDescriptor.out)).print(\"reset\")));";
    test(project, "LoudOne", hook);
    test(project, "LoudTwo", hook);
    project.succeeds("test");
    assertThat(project.succeeds("test")).contains(NOT_RUN, "Tests run: 2,");

    String printer =
        "new ProcessBuilder(\"sh\", \"-c\", \"while echo on; do sleep 0.05; done\").redirectOutput(ProcessBuilder.Redirect.INHERIT).start(); Thread.sleep(2000);";
    test(project, "LoudOne", printer);
    test(project, "LoudTwo", printer);

    assertThat(project.succeeds("test")).contains("Tests run: 2,", "default-test: executed");
  }
}
