package dev.buildsandbox.maven;

import static dev.buildsandbox.maven.TestedProject.NOT_RUN;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.testing.Project;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a step without declarations sees, beside what it sees in a build without the plugin. */
@Tag("slow")
class PlainEnvironmentIT {
  private static final String VARIABLES =
      "<environmentVariables><TMPDIR>${project.basedir}/${scratch}</TMPDIR><app.mode>test</app.mode></environmentVariables>";

  @TempDir Path temp;

  @Test
  void eachVariableIsAsInAPlainBuild() {
    String tasks =
        ant("inherited", "", "")
            + ant("given", "", "<env key='TMP' value='/given'/>")
            + ant("new", "newenvironment='true'", "<env key='ONLY' value='this'/>");
    UserProject project =
        tested(
            "var all = new StringBuilder(); System.getenv().forEach((name, value) -> all.append(name + '=' + value + '\\0')); Files.writeString(Path.of(\"target/test.env\"), all);",
            UserProject.plugin(
                    "<artifactId>maven-antrun-plugin</artifactId><version>3.1.0</version>",
                    UserProject.execution("ant", "test", "run", "<target>" + tasks + "</target>"))
                + UserProject.plugin(
                    "<groupId>com.github.eirslett</groupId><artifactId>frontend-maven-plugin</artifactId><version>1.15.1</version>",
                    UserProject.execution("npm", "test", "npm", VARIABLES))
                + UserProject.plugin(
                    UserProject.EXEC,
                    UserProject.execution(
                        "exec",
                        "test",
                        "exec",
                        "<executable>env</executable><commandlineArgs>-0</commandlineArgs><workingDirectory>src</workingDirectory><outputFile>target/exec.env</outputFile>"
                            + VARIABLES)));
    project.environment.putAll(Map.of("SHLVL", "4", "_", "/usr/bin/mvn", "TEMP", "/of/maven"));
    project.write("node/node", "#!/bin/sh\nenv -0 > target/npm.env");
    project.sh("chmod +x node/node; mv .mvn/extensions.xml .");
    project.succeeds("test", "-Dscratch=tmp");
    project.sh("mv extensions.xml .mvn; mv target plain");
    assertThat(project.succeeds("test", "-Dscratch=tmp"))
        .contains("default-test: executed", "ant#3: executed", "npm: executed", "exec: executed");

    for (String step : List.of("test", "npm", "exec", "given", "new", "inherited")) {
      Map<String, String> expected = variablesIn(project, "plain/" + step);
      expected.keySet().removeIf(name -> name.startsWith("MAVEN_SANDBOX_"));
      Map<String, String> seen = variablesIn(project, "target/" + step);
      if (step.equals("inherited")) {
        assertThat(seen.get("TMPDIR")).isNotEqualTo(expected.get("TMPDIR"));
        List.of("TMPDIR", "TMP", "TEMP").forEach(name -> expected.put(name, seen.get("TMPDIR")));
      }
      // A failure shows only the differences, since the others may hold credentials.
      assertThat(seen.keySet()).as(step).isEqualTo(expected.keySet());
      expected.forEach(
          (name, value) -> assertThat(seen.get(name)).as(step + " " + name).isEqualTo(value));
    }
  }

  @Test
  void aTemporaryDirectoryOfThePomsCountsAndTheShellsVariablesCostNoHit() {
    UserProject first =
        tested(
                "new java.util.HashMap<>(System.getenv()); assertNotNull(System.getenv(\"OLDPWD\")); assertEquals(Path.of(System.getenv(\"PWD\"), \"tmp\"), Path.of(System.getenv(\"TMPDIR\")));",
                "")
            .asJob();
    first.succeeds("test", "-Dscratch=tmp");
    UserProject second = first.nextJob(temp, "second");
    second.environment.putAll(Map.of("SHLVL", "7", "_", "./mvnw"));
    assertThat(second.succeeds("test", "-Dscratch=tmp")).contains(NOT_RUN);
    second.sh("sed -i 's/${scratch}/other/' pom.xml");
    assertThat(second.fails("test", "-Dscratch=tmp")).contains("variable TMPDIR changed");
  }

  @Test
  void aTemporaryDirectoryOfThePomsWinsThoughMavenHasTheSame() {
    UserProject project =
        tested(
            "assertTrue(System.getenv(\"TMPDIR\").endsWith(\"/app/src\"));",
            UserProject.plugin(
                "<artifactId>maven-antrun-plugin</artifactId><version>3.1.0</version>",
                UserProject.execution(
                    "ant",
                    "test",
                    "run",
                    "<target>"
                        + ant("same", "", "<env key='TMPDIR' value='${env.TMPDIR}'/>")
                        + "</target>")));
    String directory = project.root.resolve("src").toString();
    project.environment.put("TMPDIR", directory);
    assertThat(project.succeeds("test", "sandbox:explain", "-Dscratch=src"))
        .contains("default-test: up-to-date, and would not run");
    assertThat(variablesIn(project, "target/same").get("TMPDIR")).isEqualTo(directory);
  }

  private UserProject tested(String statements, String plugins) {
    new Project(temp, "probe").traced();
    return TestedProject.withTest(temp, statements)
        .extended(
            "sandbox.adopt.tests=true",
            "sandbox.adopt.forks=true",
            "sandbox.adopt=true",
            "sandbox.adopt.cache=true")
        .write(
            "pom.xml",
            TestedProject.pom("app", "", plugins).replace("</argLine>", "</argLine>" + VARIABLES));
  }

  private static String ant(String name, String attributes, String variables) {
    return "<exec executable='/usr/bin/env' dir='src' output='target/%s.env' %s><arg value='-0'/>%s</exec>"
        .formatted(name, attributes, variables);
  }

  private static Map<String, String> variablesIn(UserProject project, String step) {
    Map<String, String> variables = new TreeMap<>();
    for (String entry : project.read(step + ".env").split("\0", -1)) {
      String[] pair = entry.split("=", 2);
      if (pair.length == 2) {
        variables.put(pair[0], pair[1]);
      }
    }
    return variables;
  }
}
