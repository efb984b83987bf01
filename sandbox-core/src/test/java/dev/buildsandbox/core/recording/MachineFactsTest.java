package dev.buildsandbox.core.recording;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.manifest.Outcome;
import dev.buildsandbox.core.testing.OutsideTmp;
import dev.buildsandbox.core.testing.Project;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Which facts about the machine a step without declarations depends on. */
class MachineFactsTest {
  @TempDir Path temp;

  private static List<String> factsOf(Project project) {
    return project.expect(EXECUTED).effects().files().keySet().stream()
        .filter(name -> name.startsWith("${machine}/"))
        .map(name -> name.substring("${machine}/".length()))
        .toList();
  }

  @ParameterizedTest
  @CsvSource({
    "nproc,processors",
    "grep -c processor /proc/cpuinfo,processors",
    "head -1 /proc/meminfo,memory",
    "id -un,user",
    "hostname,host-name",
    "uname -r,kernel",
    "ulimit -n,limits",
    "umask,umask"
  })
  void aScriptThatAsksDependsOnTheAnswer(String line, String fact) {
    Project project = new Project(temp).inferred("sh ask.sh > answer").write("ask.sh", line);

    assertThat(factsOf(project)).containsExactly(fact);
    project.expect(UP_TO_DATE);
  }

  @Test
  void aToolThatAsksUnbiddenDoesNot() {
    Project project =
        new Project(temp)
            .inferred("sh ../tool; cat notes.txt")
            .write("../tool", "hostname; uname -a; umask")
            .write("notes.txt", "hostname ulimit");

    assertThat(factsOf(project)).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "key,true,EXECUTED",
    "key,false,EXECUTED",
    "library.jar,false,UP_TO_DATE",
    "user/.m2/repository/a.pom,false,UP_TO_DATE"
  })
  void thePermissionsOfAFileOutsideCountUnlessItWasDownloaded(
      String file,
      boolean isDeclared,
      Outcome outcome,
      @TempDir(factory = OutsideTmp.class) Path base) {
    String script = "mkdir -p target/out; cat '%s' > target/out/copy".formatted(base.resolve(file));
    Project project =
        isDeclared ? new Project(base).traced().script(script) : new Project(base).inferred(script);
    project.write("../" + file, "").sh("chmod 600 ../" + file);
    project.expect(EXECUTED);

    project.sh("chmod 644 ../" + file);

    project.expect(outcome);
  }
}
