package dev.buildsandbox.core.engine;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.step.Level;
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
import org.junit.jupiter.params.provider.EnumSource;

/** The command of a killed build ends, and has no part in the next build's result. */
@Tag("slow")
class OrphansTest {
  @TempDir Path temp;

  /** A command that ends with its output, and whose child ignores TERM and goes on writing. */
  public static void main(String[] arguments) {
    Path base = Path.of(arguments[0]);
    Project project =
        project(base, Level.valueOf(arguments[1]))
            .script(
                "exec 2>/dev/null; trap '' TERM; (sleep 0.1; : >'%s'; for i in $(seq 400); do sleep 0.02; echo >target/out/late || :; done) & while echo; do sleep 0.02; done"
                    .formatted(base.resolve("runs/started")));
    project.stopTimeout = 700;
    // An observed command could open no file once its launcher had gone.
    project.settings.put("sandbox.observe", "false");
    project.build();
  }

  private static Project project(Path base, Level level) {
    return new Project(base)
        .script("sleep 0.3; echo >target/out/a")
        .set("PATH", base.resolve("bin") + ":/usr/local/bin:/usr/bin:/bin")
        .at(level);
  }

  @ParameterizedTest
  @EnumSource(names = {"NONE", "DIRECTORY", "LANDLOCK", "NAMESPACE"})
  void theNextBuildWaitsForACommandInItsGracePeriod(Level level) throws Exception {
    killAndBuildAgain(level, "runs/started");
  }

  /** Until it has set the sandbox up, bubblewrap does not notice that its parent has died. */
  @Test
  void aKillWhileBubblewrapStartsEndsTheCommandToo() throws Exception {
    Project project = project(temp, Level.NAMESPACE);
    project.write(
        "../bin/bwrap",
        "#!/bin/sh\ncase $* in */runs*) : >'%s'; sleep 0.3;; esac; exec %s \"$@\"\n"
            .formatted(temp.resolve("starting"), project.sh("command -v bwrap").strip()));
    project.sh("chmod +x ../bin/bwrap");
    killAndBuildAgain(Level.NAMESPACE, "starting");
  }

  /** As {@code timeout -s KILL mvn} does, or a CI service. */
  @Test
  void aKillOfTheBuildsProcessGroupEndsTheCommandToo() throws Exception {
    Process build = start(Level.DIRECTORY, "runs/started", "setsid");
    Shell.run(temp, "kill -9 -" + build.pid());
    build.waitFor();
    assertNextBuildIsClean(Level.DIRECTORY);
  }

  @Test
  void withoutALauncherTheNextBuildEndsTheCommand() throws Exception {
    killAndBuildAgain(
        Level.DIRECTORY, "runs/started", "env", "JAVA_TOOL_OPTIONS=-Dos.arch=unknown");
  }

  private void killAndBuildAgain(Level level, String sign, String... wrapper)
      throws IOException, InterruptedException {
    start(level, sign, wrapper).destroyForcibly().waitFor();
    assertNextBuildIsClean(level);
  }

  private Process start(Level level, String sign, String... wrapper) throws IOException {
    // Skips the test where the level is missing.
    project(temp, level);
    Process build =
        Builder.start(List.of(wrapper), OrphansTest.class, temp.toString(), level.name());
    Shell.await("the build gets that far", () -> Files.exists(temp.resolve(sign)));
    return build;
  }

  private void assertNextBuildIsClean(Level level) {
    Project project = project(temp, level);
    assertThat(project.build().outcome()).isEqualTo(EXECUTED);
    assertThat(Shell.isRunning(temp.resolve("runs/started").toString())).isFalse();
    project.sh("rm -r target/out");
    project.build();
    assertThat(project.sh("ls target/out")).isEqualTo("a\n");
  }
}
