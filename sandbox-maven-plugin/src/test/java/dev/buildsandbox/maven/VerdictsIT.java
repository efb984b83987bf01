package dev.buildsandbox.maven;

import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.testing.TwinProjects;
import dev.buildsandbox.core.testing.VerdictHistory;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * The histories of VerdictsTest, with real Maven builds. -Dverdicts.steps and -Dverdicts.seed give
 * a longer or another one.
 */
@Tag("slow")
class VerdictsIT {
  @TempDir Path temp;

  @Test
  void noVerdictDiffersFromThatOfAPlainBuild() throws Exception {
    play(pom -> pom);
  }

  @Tag("release")
  @ParameterizedTest
  @CsvSource({"3.5.4, 2", "2.22.2, 1", "2.22.2, 2"})
  void norWithSeveralForksOrAnOlderSurefire(String version, int forks) throws Exception {
    // Surefire 2.22 does not know the latest JUnit.
    play(
        pom ->
            pom.replace(
                    "3.5.4</version><configuration>",
                    version + "</version><configuration><forkCount>" + forks + "</forkCount>")
                .replace("5.13.4", "5.8.2"));
  }

  private void play(UnaryOperator<String> setUp) throws Exception {
    try (TwinProjects twins = new TwinProjects(temp, VerdictsIT::build)) {
      twins.write(
          "pom.xml",
          UserProject.pom(
              "root",
              "<packaging>pom</packaging><modules><module>base</module><module>user</module></modules>",
              ""));
      for (String module : TwinProjects.MODULES) {
        twins.write(
            module + "/pom.xml",
            setUp.apply(
                TestedProject.pom(
                    module,
                    module.equals("user") ? TestedProject.dependency("test", "base", "1") : "",
                    "")));
        twins.write(
            module + "/src/test/java/OneTest.java",
            TestedProject.test("OneTest", "Learner.learn();"));
      }
      Map<String, VerdictHistory.Change> ofSurefire =
          Map.of(
              "second test",
                  value ->
                      twins.write(
                          "user/src/test/java/TwoTest.java",
                          TestedProject.test(
                              "TwoTest", "assertNotEquals(\"bad\", \"" + value + "\");")),
              "selection",
                  value ->
                      twins.properties.put(
                          "test",
                          value.equals("good")
                              ? "*Test"
                              : value.equals("fine") ? "OneTest" : "TwoTest"));
      for (VerdictHistory.Change change : ofSurefire.values()) {
        change.to("good");
      }

      Map<String, Integer> counts =
          new VerdictHistory(twins, Long.getLong("verdicts.seed", 3), ofSurefire)
              .play(Integer.getInteger("verdicts.steps", 8));

      System.out.println(counts);
      assertThat(counts).containsKeys("hit", "failed");
    }
  }

  private static TwinProjects.Verdict build(TwinProjects.Build build)
      throws IOException, InterruptedException {
    UserProject project = new UserProject(Path.of(build.root()).getParent(), "app");
    if (build.home() != null) {
      project.extended("sandbox.adopt.tests=true");
    }
    project.launcher = Stream.concat(build.prefix().stream(), project.launcher.stream()).toList();
    project.environment.putAll(build.variables());
    List<String> words =
        new ArrayList<>(List.of("package", "-Dsurefire.failIfNoSpecifiedTests=false"));
    build.properties().forEach((name, value) -> words.add("-D" + name + "=" + value));
    boolean passed = project.start(words.toArray(String[]::new)).waitFor() == 0;
    String log = Files.readString(project.log());
    return TwinProjects.Verdict.of(passed, log.split(TestedProject.NOT_RUN, -1).length - 1, log);
  }
}
