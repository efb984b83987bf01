package dev.buildsandbox.core.isolation;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.FAILED;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.testing.Needs;
import dev.buildsandbox.core.testing.Project;
import java.nio.file.Path;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The strongest level that works is taken, and nothing is weakened silently. */
class LevelChoiceTest {
  @TempDir Path temp;
  private Project project;

  @BeforeEach
  void create() {
    project = new Project(temp).at(Level.NAMESPACE).at(Level.LANDLOCK).script("true");
    project.settings.remove("sandbox.isolation");
    project.cache = false;
  }

  private String level() {
    return project.expect(EXECUTED).definition().isolation();
  }

  @Test
  void autoNoticesWhenTheMachineChanges() {
    assertThat(level()).isEqualTo("namespace");
    assertThat(project.set("PATH", "/nowhere").expect(EXECUTED).definition().isolation())
        .isEqualTo("landlock");
    project.set("PATH", "/usr/bin");
    assertThat(level()).isEqualTo("namespace");
  }

  @Test
  void anActionsOwnListBeatsThePreference() {
    project.settings.put("sandbox.isolation", "Directory");
    assertThat(level()).isEqualTo("directory");
    project.levels = Set.of(Level.LANDLOCK, Level.NONE);
    assertThat(level()).isEqualTo("landlock");
  }

  @Test
  void aLevelThatWasAskedForAndIsMissingFails() {
    project.set("PATH", "/nowhere").levels = Set.of(Level.NAMESPACE);
    assertThat(project.failure()).contains("<isolation>", "apt-get install bubblewrap");
    project.levels = Set.of();
    project.settings.put("sandbox.isolation", "namespace");
    assertThat(project.failure()).contains("sandbox.isolation", "apt-get install bubblewrap");
    assertThat(project.commandsRun()).isZero();
  }

  @Test
  void probesAreRememberedAndABrokenSandboxIsNotAFailedCommand() {
    project
        .write(
            "../bin/bwrap",
            "#!/bin/sh\necho >> "
                + temp
                + "/calls; [ -e "
                + temp
                + "/broken ] && echo 'bwrap: no namespaces' >&2 && exit 1\nexec "
                + Needs.tool("bwrap")
                + " \"$@\"")
        .sh("chmod +x ../bin/bwrap");
    project.set("PATH", temp + "/bin:/usr/bin");
    level();
    level();
    assertThat(project.read("../calls")).as("one probe and two runs").hasSize(3);
    Manifest broken = project.write("../broken", "").expect(FAILED);
    assertThat(broken.error())
        .contains("sandbox broke down", "bwrap: no namespaces")
        .doesNotContain("exit code");
    assertThat(broken.effects().exitCode()).isNull();
    assertThat(level()).isEqualTo("landlock");
  }

  @Test
  void aBubblewrapThatRefusesTheNewOptionsServesAnOrdinaryUserOnly() {
    Project project = new Project(temp).at(Level.NAMESPACE).at(Level.LANDLOCK).script("true");
    project
        .write(
            "../bin/bwrap",
            "#!/bin/sh\nfor o; do case $o in --disable-userns|--chmod) echo \"bwrap: Unknown option $o\" >&2; exit 1;; esac; done; exec "
                + Needs.tool("bwrap")
                + " \"$@\"")
        .sh("chmod +x ../bin/bwrap");
    project.set("PATH", temp + "/bin:/usr/bin:/bin").settings.remove("sandbox.isolation");
    Manifest.Definition ran = project.expect(EXECUTED).definition();
    boolean isRoot = System.getProperty("user.name").equals("root");
    assertThat(ran.isolation()).isEqualTo(isRoot ? "landlock" : "namespace");
    assertThat(ran.shortcomings().toString().contains("bubblewrap before 0.8")).isEqualTo(!isRoot);
  }
}
