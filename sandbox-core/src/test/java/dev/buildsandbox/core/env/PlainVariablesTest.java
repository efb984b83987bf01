package dev.buildsandbox.core.env;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.FROM_CACHE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.testing.Needs;
import dev.buildsandbox.core.testing.Project;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The variables of a step without declarations. */
class PlainVariablesTest {
  @TempDir Path temp;

  @ParameterizedTest
  @ValueSource(strings = {"TMPDIR", "TMP", "TEMP"})
  void aTemporaryDirectoryOfThePomsWinsAndCounts(String name) {
    Project project = new Project(temp).inferred("echo $TMPDIR$TMP$TEMP > out");
    project.rules("set " + name + "=/one").expect(EXECUTED);
    assertThat(project.read("out")).isEqualTo("/one\n");
    project.rules("set " + name + "=/two").expect(EXECUTED, "variable-changed " + name);
  }

  @ParameterizedTest
  @ValueSource(strings = {"argument", "JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS"})
  void aJvmsTemporaryDirectoryOfThePomsWins(String place) {
    Project project = new Project(temp).traced();
    project.cache = true;
    project.executable = System.getProperty("java.home") + "/bin/java";
    project.outputFile = "out";
    String option = "-Djava.io.tmpdir=" + project.root;
    project.arguments =
        List.of(place.equals("argument") ? option : "-Da", "-XshowSettings:properties", "-version");
    project.rules("set " + place + "=" + option).expect(EXECUTED);
    assertThat(project.read("out")).contains("java.io.tmpdir = " + project.root + "\n");
  }

  @ParameterizedTest
  @ValueSource(strings = {"OLDPWD", "SHLVL", "_", "MAVEN_CMD_LINE_ARGS", "MAVEN_PROJECTBASEDIR"})
  void howMavenWasStartedIsSeenAndCountsWhenAskedFor(String name) {
    Project project =
        new Project(temp)
            .inferred("python3 -c \"import os; print(len(os.environ['" + name + "']))\" > out");
    Needs.tool("python3");
    project.set(name, "1").expect(EXECUTED);
    assertThat(project.read("out")).isEqualTo("1\n");
    project.set(name, "22").expect(EXECUTED);
    assertThat(project.read("out")).isEqualTo("2\n");
  }

  @ParameterizedTest
  @ValueSource(strings = {"sh,.", "bash,.", "sh,..", "bash,.."})
  void whereMavenWasStartedCostsNoHit(String shellAndStart) {
    for (String job : List.of("1", "2")) {
      Project project = new Project(temp, "job" + job + "/checkout").traced();
      project.cache = true;
      project.executable = shellAndStart.split(",", -1)[0];
      project.workingDirectory = "module";
      project.arguments = List.of("build.sh");
      project.write("module/build.sh", "echo > out");
      String start = project.path(shellAndStart.split(",", -1)[1]).normalize().toString();
      project
          .set("PWD", start)
          .set("OLDPWD", start)
          .expect(job.equals("1") ? EXECUTED : FROM_CACHE);
      project.sh("rm -r " + project.root.getParent());
    }
  }

  @Test
  void howMavenWasStartedCostsNoHitBehindAShellOrInACopyOfAllVariables() {
    Needs.tool("bash");
    Needs.tool("perl");
    for (String job : List.of("1", "2")) {
      Project project = new Project(temp, "job" + job).traced();
      project.cache = true;
      project.executable = "bash";
      project.write("build.sh", "cd .; perl -e 'print 1' > out; true");
      project.arguments = List.of("build.sh");
      project
          .set("PWD", project.root.toString())
          .set("OLDPWD", project.root.toString())
          .set("MAVEN_PROJECTBASEDIR", project.root.toString())
          .set("SHLVL", job)
          .set("_", "/opt/maven" + job + "/bin/mvn")
          .set("MAVEN_CMD_LINE_ARGS", "-T" + job + " verify")
          .set("GITHUB_RUN_ID", job)
          .expect(job.equals("1") ? EXECUTED : FROM_CACHE);
    }
  }
}
