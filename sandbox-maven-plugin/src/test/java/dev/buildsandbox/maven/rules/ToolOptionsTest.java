package dev.buildsandbox.maven.rules;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;

import dev.buildsandbox.core.testing.MadeUpWork;
import dev.buildsandbox.core.testing.Project;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ToolOptionsTest {
  @TempDir Path temp;

  private MadeUpTests tests;
  private Project project;

  @Test
  void aValueCountsOnlyIfItIsAskedFor() {
    run(trace -> trace.listPropertyLookups("=wanted"));
    give("-Xmx1g -Dwanted=1 -Dreports=\"/tmp/job 1\"").expectRelianceOn("tool-options", EXECUTED);

    give("-Xmx1g -Dwanted=1 -Dreports=\"/tmp/job 2\"").expect(UP_TO_DATE);
    give("-Xmx1g -Dwanted=2 -Dreports=x").expect(EXECUTED, "property-changed wanted");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "-Xmx#g",
        "-Dfile.encoding=ISO-8859-#",
        "-Duser.language=#",
        "-Xlog:'gc -Dreports=#'"
      })
  void whatTheJvmItselfReadsAlwaysCounts(String option) {
    run(trace -> trace.listPropertyLookups());
    give("-Dreports=x " + option.replace("#", "1")).expect(EXECUTED);

    give("-Dreports=x " + option.replace("#", "2"))
        .expect(EXECUTED, "variable-changed JAVA_TOOL_OPTIONS");
  }

  @Test
  void allButThoseForMavenCountOnceTheTestsStartAProcess() {
    run(
        trace -> {
          trace.listPropertyLookups();
          trace.at("lib/jspawnhelper").run();
        });
    project.write("lib/jspawnhelper", "");
    tests.properties.incidental().add("reports");
    give("-Dmode=1 -Dreports=1").expect(EXECUTED);

    give("-Dmode=1 -Dreports=2").expect(UP_TO_DATE);
    give("-Dmode=2 -Dreports=2").expect(EXECUTED, "property-changed mode");
  }

  @Test
  void allCountIfATestNamesTheVariable() {
    run(
        trace -> {
          trace.listPropertyLookups();
          trace.read("classes/OptionsTest.class");
        });
    project.write("classes/OptionsTest.class", "getenv JAVA_TOOL_OPTIONS");
    give("-Dreports=1").expect(EXECUTED);

    give("-Dreports=2").expect(EXECUTED, "property-changed reports");
  }

  private void run(MadeUpWork.Script script) {
    tests =
        new MadeUpTests(
            trace -> {
              trace.askForVariable(ToolOptions.VARIABLE, "java");
              script.play(trace);
            });
    project = tests.in(new Project(temp));
  }

  private Project give(String options) {
    tests.properties.states().putAll(ToolOptions.propertiesIn(options));
    return project.set(ToolOptions.VARIABLE, options);
  }
}
