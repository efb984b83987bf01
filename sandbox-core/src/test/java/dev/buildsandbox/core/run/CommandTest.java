package dev.buildsandbox.core.run;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.FROM_CACHE;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.command.ProcessOptions;
import dev.buildsandbox.core.engine.Engine;
import dev.buildsandbox.core.engine.StepContext;
import dev.buildsandbox.core.process.CommandLog;
import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.testing.LinuxLevels;
import dev.buildsandbox.core.testing.Project;
import dev.buildsandbox.core.testing.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;

/** A command gets exactly what was configured, and ends when it should. */
class CommandTest {
  @TempDir Path temp;

  private String marker() {
    return "600." + Integer.toUnsignedString(temp.hashCode());
  }

  @ParameterizedTest
  @LinuxLevels
  void argumentsAndVariablesArriveAsTheyAre(Level level) {
    Project project = new Project(temp).at(level).script("");
    project.executable = "printf";
    project.arguments = List.of("[%s]", "a", "", "$b 'c' \"é\" *\n");
    project.outputFile = "target/deep/raw";
    project.build();
    assertThat(project.read("target/deep/raw")).isEqualTo("[a][][$b 'c' \"é\" *\n]");
    project.executable = "env";
    project.arguments = List.of();
    project.rules("deny .*", "set a.b=x=y", "set EMPTY=").build();
    assertThat(project.read("target/deep/raw")).isEqualTo("EMPTY=\na.b=x=y\n");
  }

  @Test
  void outputThatIsNotTextIsReplayedAsItWas() {
    Project project = new Project(temp).script("printf '\\377no newline'");
    project.expect(EXECUTED);
    byte[] first = project.console.bytes.toByteArray();
    project.sh("rm -r target");
    project.expect(FROM_CACHE);
    assertThat(project.console.bytes.toByteArray())
        .isEqualTo(first)
        .isEqualTo("\u00ffno newline\n".getBytes(ISO_8859_1));
  }

  @Test
  void theConsoleGetsAllOfALongLogAndTheCacheItsStart() {
    Project project = new Project(temp).script("yes 0123456789 | head -c 20000002");
    project.expect(EXECUTED);
    assertThat(project.console.bytes.size()).isEqualTo(20_000_002);
    project.sh("rm -r target");
    project.expect(FROM_CACHE);
    assertThat(project.console.bytes.size()).isBetween(15_000_000, CommandLog.MAX_BYTES);
    assertThat(project.console.output().endsWith("were kept.]\n")).isTrue();
  }

  @Test
  void successCodesReplaceZero() {
    Project project = new Project(temp).script("exit 3");
    project.successCodes = List.of(3);
    assertThat(project.expect(EXECUTED).effects().exitCode()).isEqualTo(3);
    assertThat(project.script("true").failure()).startsWith("exit code 0.");
  }

  @ParameterizedTest
  @LinuxLevels
  @Tag("slow")
  void nothingOutlivesTheCommandAndItsInputIsEmpty(Level level) {
    Project project =
        new Project(temp)
            .at(level)
            .observed()
            .script("cat; sleep " + marker() + " & setsid sleep " + marker() + " & echo done");
    project.expect(EXECUTED);
    assertThat(Shell.isRunning(marker())).isFalse();
  }

  @ParameterizedTest
  @LinuxLevels
  @Tag("slow")
  void aTimeOutAsksTheWholeTreeAndThenKillsIt(Level level) {
    Project project =
        new Project(temp)
            .at(level)
            .script(
                "(trap '' TERM; sleep "
                    + marker()
                    + ") & (trap 'echo asked; exit' TERM; sleep "
                    + marker()
                    + " & wait) & wait");
    project.timeout = 1000;
    assertThat(project.failure()).contains("timed out after 1.0 s");
    assertThat(project.console.output()).contains("asked");
    assertThat(Shell.isRunning(marker())).isFalse();
  }

  @Test
  void theExecutableIsFoundOnMavensPathWhenTheLogicalOneLacksIt() {
    Project project =
        new Project(temp).script("echo $PATH > target/out/a").rules("set PATH=/cross/bin");
    project.executable = "sh";
    project.expect(EXECUTED);
    assertThat(project.read("target/out/a")).isEqualTo("/cross/bin\n");
  }

  @Test
  void aBackgroundCommandRunsBesideTheBuildAndEndsWithIt() throws IOException {
    Project project = new Project(temp);
    project.arguments =
        List.of("-c", "until [ -e go ]; do sleep 0.02; done; touch gone; sleep 600 # " + temp);
    project.mode = ProcessOptions.Attendance.ASYNC;
    StepContext job = project.job();
    assertThat(Engine.run(job).effects().exitCode()).isNull();
    project.write("go", "");
    Shell.await("the command goes on", () -> Files.exists(project.path("gone")));
    job.build().finish();
    assertThat(Shell.isRunning("# " + temp)).isFalse();
    assertThat(project.home().resolve("sandboxes")).isEmptyDirectory();
    assertThat(project.console.warnings).isEmpty();
  }

  @Test
  void stopTimeoutGivesAHandlerItsTime() {
    Project project =
        new Project(temp)
            .observed()
            .script(
                "trap 'sleep 3; echo cleaned up; exit' TERM; while :; do sleep 0.1 || true; done");
    project.timeout = 500;
    project.stopTimeout = 20_000;
    assertThat(project.failure()).contains("timed out");
    assertThat(project.console.output()).contains("cleaned up");
  }
}
