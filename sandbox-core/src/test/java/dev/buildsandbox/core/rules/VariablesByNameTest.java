package dev.buildsandbox.core.rules;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.env.LogicalEnvironment;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.resolve.Placement;
import dev.buildsandbox.core.resolve.Program;
import dev.buildsandbox.core.step.RunSetup;
import dev.buildsandbox.core.step.Step;
import dev.buildsandbox.core.testing.MadeUpTrace;
import dev.buildsandbox.core.testing.MadeUpWork;
import dev.buildsandbox.core.testing.Project;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class VariablesByNameTest {
  @TempDir Path temp;

  private Project jvm(MadeUpWork.Script script) {
    return new MadeUpWork(script) {
      @Override
      public Program findProgram(
          Step step,
          RunSetup setup,
          Placement placement,
          LogicalEnvironment environment,
          Settings settings) {
        return new Program(null, temp.resolve("jdk"), List.of());
      }
    }.in(new Project(temp));
  }

  @Test
  void onlyANameThatWasAskedForCounts() {
    Project project = jvm(trace -> trace.askForVariable("WANTED", "java"));
    project.expectRelianceOn("variables-by-name", EXECUTED);

    project.set("DEPLOY_ID", "7").expect(UP_TO_DATE);
    project.set("WANTED", "yes").expect(EXECUTED, "variable-added WANTED");
    project.process.remove("DEPLOY_ID");
    project.expect(UP_TO_DATE);
  }

  @ParameterizedTest
  @ValueSource(strings = {"TZ", "LC_ALL", "LD_PRELOAD", "LANGUAGE"})
  void soDoThoseOfTheCLibrary(String name) {
    Project project = jvm(trace -> {});
    project.expect(EXECUTED);

    project.set(name, "a").expect(EXECUTED, "variable-added " + name);
  }

  @Test
  void allCountOnceTheJvmHasGoneThroughThem() {
    assertAllCount(jvm(trace -> trace.askForVariable("=names", "java")));
  }

  @Test
  void allCountOnceItHasCopiedThem() {
    assertAllCount(jvm(MadeUpTrace::copyAllVariables));
  }

  @Test
  void allCountOnceItHasStartedAnotherProgram() {
    assertAllCount(jvm(trace -> trace.at("/usr/bin/env").run()));
  }

  @Test
  void allCountForAnyOtherProgram() {
    assertAllCount(MadeUpWork.observed(temp, trace -> {}));
  }

  private static void assertAllCount(Project project) {
    assertThat(project.expect(EXECUTED).effects().rules()).doesNotContain("variables-by-name");
    project.set("DEPLOY_ID", "7").expect(EXECUTED, "variable-added DEPLOY_ID");
  }
}
