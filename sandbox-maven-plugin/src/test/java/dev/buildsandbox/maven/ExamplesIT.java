package dev.buildsandbox.maven;

import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.testing.Needs;
import dev.buildsandbox.core.testing.Project;
import java.nio.file.Path;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The examples work as a user would copy them. */
@Tag("slow")
class ExamplesIT {
  private static final Map<String, String> ACTIONS =
      Map.of("protoc", "protoc", "jni", "gcc", "node", "bake");
  @TempDir Path temp;

  /** Each example at one level, or with -Dexamples.everyLevel at all. */
  static Stream<Arguments> atLevels() {
    if (!Boolean.getBoolean("examples.everyLevel")) {
      return Stream.of(
          Arguments.of("protoc", Level.NAMESPACE),
          Arguments.of("jni", Level.LANDLOCK),
          Arguments.of("node", Level.DIRECTORY));
    }
    return Stream.of("protoc", "jni", "node")
        .flatMap(
            example ->
                Stream.of(Level.values())
                    .filter(level -> level != Level.SEATBELT)
                    .map(level -> Arguments.of(example, level)));
  }

  private UserProject example(String example, String name) {
    if (!example.equals("protoc")) {
      Needs.tool(ACTIONS.get(example).replace("bake", "node"));
    }
    UserProject project = UserProject.example(temp, example, name);
    project.environment.putAll(Map.of("API_URL", "https://one.example", "BUILD_NUMBER", "1"));
    return project;
  }

  @ParameterizedTest
  @MethodSource("atLevels")
  void passesItsOwnTests(String example, Level level) {
    new Project(temp, "probe").at(level);
    UserProject project = example(example, "my checkout");
    assertThat(project.succeeds("verify", "-Dsandbox.isolation=" + Words.label(level)))
        .contains("Tests run: 1, Failures: 0");
    assertThat(project.manifest(ACTIONS.get(example)).definition().isolation())
        .isEqualTo(Words.label(level));
  }

  @Test
  void nodeRerunsForTheUrlAndNotForTheBuildNumber() {
    new Project(temp, "probe").observed();
    UserProject project = example("node", "one");
    project.succeeds("generate-resources");
    project.environment.put("BUILD_NUMBER", "2");
    assertThat(project.succeeds("generate-resources")).contains("bake: up-to-date");
    project.environment.put("API_URL", "https://two.example");
    assertThat(project.succeeds("generate-resources")).contains("(variable API_URL changed)");
    assertThat(project.read("target/classes/config.json")).contains("two.example");
    assertThat(example("node", "clone").succeeds("generate-resources"))
        .contains("bake: from-cache");
  }

  @Test
  void anActionRunsInsideABaseImage() {
    Needs.staticBusybox();
    new Project(temp, "probe").at(Level.NAMESPACE);
    UserProject project = UserProject.example(temp, "image", "image");
    project.succeeds("verify");
    assertThat(project.read("target/index.txt"))
        .isEqualTo("8 src/main/notes/first.txt\nmade in busybox\n");
    assertThat(project.succeeds("clean", "verify")).contains("index: from-cache");
  }

  @ParameterizedTest
  @CsvSource({"protoc,generate-sources", "jni,process-classes", "node,generate-resources"})
  void whatLearnPrintsGivesAWorkingCachedAction(String example, String phase) {
    UserProject project = example(example, "learner");
    String bare =
        project.read("pom.xml").replaceAll("(?s)<(inputs|outputs|tools|environment)>.*?</\\1>", "");
    project
        .write("pom.xml", bare)
        .sh("mkdir -p target/generated-sources/proto target/native target/classes");
    String log =
        example.equals("jni")
            ? project.succeeds("compile", "sandbox:learn")
            : project.succeeds("sandbox:learn");
    String block =
        log.substring(
                log.indexOf("<inputs>"),
                Math.max(log.indexOf("</outputs>"), log.indexOf("</environment>")))
            .concat(log.contains("</environment>") ? "</environment>" : "</outputs>");
    assertThat(block.lines()).hasSizeLessThan(16);

    project
        .write(
            "pom.xml",
            bare.replaceFirst("</arguments>", Matcher.quoteReplacement("</arguments>" + block)))
        .sh("rm -r target");
    assertThat(project.succeeds("verify")).contains("Tests run: 1, Failures: 0");
    assertThat(project.succeeds(phase)).contains(ACTIONS.get(example) + ": up-to-date");
  }
}
