package dev.buildsandbox.maven;

import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.base.Words;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Whole Mojos of other plugins, in a build whose POM does not name this one. */
@Tag("slow")
class MojosIT {
  private static final String SOURCE = "src/main/java/shop/Cart.java";
  private static final String TIDY =
      "package shop;\n\npublic class Cart {\n\n\tprivate int unused;\n\n}\n";

  static final String CHECKSTYLE =
      known(
          "org.apache.maven.plugins:maven-checkstyle-plugin:3.6.0",
          "check",
          """
  <checkstyleRules><module name="Checker">
  <module name="RegexpSingleline"><property name="format" value="FORBIDDEN"/></module>
  <module name="RegexpSingleline"><property name="format" value="unused"/><property name="severity" value="warning"/></module>
  </module></checkstyleRules><consoleOutput>true</consoleOutput>""");

  @TempDir Path temp;

  private static String known(String coordinates, String goals, String configuration) {
    return UserProject.plugin(
        "<groupId>%s</groupId><artifactId>%s</artifactId><version>%s</version>"
                .formatted((Object[]) coordinates.split(":", -1))
            + "<configuration>"
            + configuration
            + "</configuration>",
        "<execution><goals>"
            + Stream.of(goals.split(" ", -1))
                .map(goal -> Words.element("goal", goal))
                .collect(Collectors.joining())
            + "</goals></execution>");
  }

  private UserProject project(String dependencies, String plugins) {
    return Reactor.of(temp, "app", "")
        .write(
            "pom.xml",
            UserProject.pom(
                "app",
                TestedProject.PROPERTIES + "<dependencies>" + dependencies + "</dependencies>",
                UserProject.COMPILER + plugins))
        .write(SOURCE, TIDY);
  }

  /** The first build may download, and is then not stored. */
  private static void warmedUp(UserProject project) {
    project.succeeds("verify");
    project.sh("rm -rf target */target");
    String log = project.succeeds("verify");
    assertThat(log).doesNotContain("Not cached");
  }

  @Test
  void aCheckerHitsInASecondJobWithItsLinesAndItsReportAndStillFindsAViolation() {
    UserProject first = project("", CHECKSTYLE);
    assertThat(first.succeeds("verify"))
        .contains("checkstyle-check: executed")
        .doesNotContain("ot cached", "without the cache");

    UserProject second = first.nextJob(temp, "second/job");
    assertThat(second.succeeds("verify", "-DskipTests", "-Dbuild.number=2"))
        .contains(
            "checkstyle-check: from-cache",
            "[INFO] You have 0 Checkstyle violations.",
            "[WARN] " + second.root + "/" + SOURCE + ":5");
    assertThat(second.read("target/checkstyle-result.xml"))
        .contains(second.root + "/" + SOURCE)
        .doesNotContain(first.root.toString());

    assertThat(second.write(SOURCE, TIDY + "// FORBIDDEN").fails("verify"))
        .contains("checkstyle-check: failed", "You have 1 Checkstyle violation");
  }

  @Tag("release")
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "org.apache.maven.plugins:maven-pmd-plugin:3.28.0|check cpd-check|<maxAllowedViolations>1</maxAllowedViolations>|pmd|class Two { private int one; private int two; }",
        "io.spring.javaformat:spring-javaformat-maven-plugin:0.0.47|validate||spring-javaformat-validate|class   Two {}",
        "com.diffplug.spotless:spotless-maven-plugin:3.1.0|check|<java><removeUnusedImports/></java>|spotless-check|import java.util.List; class Two {}",
        "org.apache.rat:apache-rat-plugin:0.16.1|check|<numUnapprovedLicenses>2</numUnapprovedLicenses>|apache-rat-check|class Two {}"
      })
  void eachCheckerHitsInASecondJobAndStillFailsOnANewFile(
      String plugin, String goals, String configuration, String step, String bad) {
    UserProject first = project("", known(plugin, goals, Objects.toString(configuration, "")));
    warmedUp(first);

    UserProject second = first.nextJob(temp, "second/job");
    assertThat(second.succeeds("verify"))
        .containsPattern(step + ": (from-cache|up-to-date)")
        .doesNotContain(": executed");
    assertThat(second.write("src/main/java/Two.java", bad).fails("verify"))
        .containsPattern(step + ": (failed|executed)");
  }

  @Tag("release")
  @Test
  void generatorsGiveTheSameJarAndTheSameArtifactsAfterAHit() {
    UserProject first =
        project(
                TestedProject.dependency("jakarta.xml.bind", "jakarta.xml.bind-api", "4.0.2")
                    + TestedProject.dependency("org.jetbrains.kotlin", "kotlin-stdlib", "2.2.21"),
                known("org.codehaus.mojo:jaxb2-maven-plugin:3.3.0", "xjc", "")
                    + known(
                        "org.openapitools:openapi-generator-maven-plugin:7.24.0",
                        "generate",
                        "<inputSpec>${project.basedir}/src/api.yaml</inputSpec><generatorName>markdown</generatorName>")
                    + known(
                        "org.jetbrains.kotlin:kotlin-maven-plugin:2.2.21",
                        "compile",
                        "<sourceDirs><dir>src/main/kotlin</dir></sourceDirs><useDaemon>false</useDaemon>")
                    + known("org.cyclonedx:cyclonedx-maven-plugin:2.9.1", "makeBom", "")
                        .replace("<execution>", "<execution><phase>generate-resources</phase>"))
            .write(
                ".mvn/maven.config",
                "-DaltDeploymentRepository=here::default::" + temp.resolve("deployed").toUri())
            .write("src/main/kotlin/Till.kt", "class Till")
            .write("src/api.yaml", "openapi: 3.0.0\ninfo: {title: Shop, version: '1'}\npaths: {}")
            .write(
                "src/main/xsd/item.xsd",
                "<schema xmlns='http://www.w3.org/2001/XMLSchema'><complexType name='Item'/></schema>");
    warmedUp(first);

    UserProject second = first.nextJob(temp, "second/job");
    String log = second.succeeds("deploy", "-Dmaven.install.skip");
    assertThat(log)
        .contains(
            "jaxb2-xjc: from-cache",
            "openapi-generator-generate: from-cache",
            "kotlin-compile: from-cache",
            "cyclonedx-makeBom: from-cache",
            "default-compile: from-cache");
    assertThat(Reactor.products(second))
        .isEqualTo(Reactor.products(first))
        .contains("generated/Item.class", "META-INF/JAXB/episode_default.xjb", "Till.class");
    assertThat(temp.resolve("deployed/test/app/1/app-1-cyclonedx.json")).exists();
    assertThat(second.write("src/main/kotlin/Till.kt", "class {").fails("verify"))
        .contains("kotlin-compile: failed");
  }

  @Tag("release")
  @Test
  void aBadEditInALaterModuleFailsAlthoughSpotlessAsksGitOnlyOnce() {
    UserProject project =
        Reactor.of(
                temp,
                "app",
                known(
                    "com.diffplug.spotless:spotless-maven-plugin:2.43.0",
                    "check",
                    "<ratchetFrom>HEAD</ratchetFrom><java><trimTrailingWhitespace/></java>"),
                "one",
                "two")
            .write(".gitignore", "target");
    for (String module : List.of("one", "two")) {
      project
          .write(module + "/pom.xml", Reactor.module(module, "", ""))
          .write(module + "/" + SOURCE, TIDY);
    }
    project.sh(
        "git init -q && git add -A && git -c user.name=test -c user.email=test@example.org commit -qm first");
    project.succeeds("verify");
    project.sh("rm -rf target */target");
    project.succeeds("verify");

    project
        .write("two/" + SOURCE, TIDY.replace("unused;", "unused;  "))
        .sh("rm -rf target */target");
    assertThat(project.fails("verify")).contains("format violations");
  }

  @Tag("release")
  @Test
  void anExecutionDoesNotGetTheFilesThatAreNamedAfterAnother() {
    UserProject project =
        project("", known("org.codehaus.mojo:jaxb2-maven-plugin:3.3.0", "xjc", ""))
            .write(
                "src/main/xsd/item.xsd",
                "<schema xmlns='http://www.w3.org/2001/XMLSchema'><complexType name='Item'/></schema>");
    project.succeeds("jaxb2:xjc");
    project.sh("rm -r target");
    project.succeeds("generate-sources");
    assertThat(project.sh("ls target/generated-sources/jaxb/META-INF/JAXB"))
        .isEqualTo("episode_default.xjb\n");
  }

  @Tag("release")
  @Test
  void aBillOfMaterialsGainsAModuleThatIsDeployedNow() {
    String skipped = "<properties><maven.deploy.skip>true</maven.deploy.skip></properties>";
    UserProject project =
        Reactor.of(
            temp,
            "app",
            known("org.cyclonedx:cyclonedx-maven-plugin:2.9.1", "makeAggregateBom", ""),
            "inner");
    project.write(
        "inner/pom.xml",
        Reactor.module("inner", "", "").replace("<dependencies>", skipped + "<dependencies>"));
    warmedUp(project);
    assertThat(project.read("target/bom.json")).doesNotContain("inner");

    project.write("inner/pom.xml", Reactor.module("inner", "", "")).sh("rm -rf target */target");
    project.succeeds("verify");
    assertThat(project.read("target/bom.json")).contains("inner");
  }

  @Tag("release")
  @Test
  void aScannerThatMeetsADatedFileRunsAgainAndNamesIt() {
    UserProject project = project("", CHECKSTYLE).write("src/main/java/report.txt", "Monday");
    project.succeeds("verify");
    project.write("src/main/java/report.txt", "Tuesday").sh("rm -r target");
    assertThat(project.succeeds("verify"))
        .contains("checkstyle-check: executed", "input src/main/java/report.txt changed");
  }
}
