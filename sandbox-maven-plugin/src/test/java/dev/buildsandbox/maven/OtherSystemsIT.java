package dev.buildsandbox.maven;

import static dev.buildsandbox.maven.UserProject.shell;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.testing.Needs;
import dev.buildsandbox.core.testing.Project;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** macOS as far as a Linux JVM can pretend to be it, and a home that runs no programs. */
@Tag("slow")
class OtherSystemsIT {
  private static final String FILES =
      "<inputs><input>src</input></inputs><outputs><output>target/out</output></outputs>";
  @TempDir Path temp;

  @Test
  void withoutHelpersAnUpgradedToolIsARerunAndTheLimitsAreToldOnce() {
    UserProject project =
        new UserProject(temp, "real/app")
            .write("src/a", "a\n")
            .write("../../bin/tool", "#!/bin/sh\necho old");
    project.sh("chmod +x ../../bin/tool; ln -s real ../../linked");
    project.environment.putAll(
        Map.of(
            "JAVA_TOOL_OPTIONS",
            "-Dos.name=\"Mac OS X\"",
            "PATH",
            temp + "/bin:" + System.getenv("PATH")));
    project.action(
        shell("{ tool; cat src/a; } > " + temp + "/linked/app/target/out")
            + FILES
            + "<outputFile>NUL</outputFile>");
    assertThat(project.succeeds("validate"))
        .contains("only Linux lets", "<tools>")
        .doesNotContain("[WARNING] step");
    assertThat(project.manifest("step").effects().assumedBecause()).isEqualTo("this is not Linux");
    assertThat(project.succeeds("validate"))
        .contains("step: up-to-date")
        .doesNotContain("only Linux", "[WARNING] step");
    project.sh("sed -i s/old/new/ ../../bin/tool");
    assertThat(project.succeeds("validate")).contains("tool " + temp + "/bin changed");
    assertThat(project.read("target/out")).isEqualTo("new\na\n");
    project.environment.remove("JAVA_TOOL_OPTIONS");
    assertThat(project.succeeds("validate", "-Dsandbox.isolation=directory"))
        .contains("step: executed");
  }

  @Test
  void aHomeThatIsMountedNoexecCostsNoIsolation() {
    new Project(temp, "probe").at(Level.NAMESPACE).at(Level.LANDLOCK);
    UserProject project =
        new UserProject(temp, "app")
            .write("src/run", "#!/bin/sh\necho > target/out")
            .action("<executable>src/run</executable>" + FILES);
    project.sh("chmod +x src/run; mkdir -p ../home ../tmp");
    project.environment.merge("MAVEN_OPTS", " -Djava.io.tmpdir=" + temp + "/tmp", String::concat);
    project.launcher =
        List.of(
            "unshare",
            "-Urm",
            "sh",
            "-ec",
            "mount -t tmpfs -o noexec none ../home; exec \"$0\" \"$@\"",
            project.launcher.get(0));
    project.succeeds("validate");
    assertThat(project.manifest("step").definition().isolation()).isIn("namespace", "landlock");
    assertThat(project.manifest("step").effects().coverage().gap()).isEmpty();
  }

  @Test
  void theFirstLandlockSaysWhatItLacksAndStillEmptiesNoSource() {
    new Project(temp, "probe").at(Level.LANDLOCK);
    UserProject project =
        new UserProject(temp, "app").write("src/a", "mine").write("../host", "mine");
    project.sh(
        Needs.tool("gcc")
            + " -o ../old "
            + Path.of("../sandbox-core/src/test/resources/old_landlock.c").toAbsolutePath());
    project.launcher = List.of(temp + "/old", "1", project.launcher.get(0));
    project.action(
        shell(
                "for f in src/a ../host "
                    + temp
                    + "/host; do perl -MFcntl -e 'sysopen F, shift, O_RDONLY | O_TRUNC' $f; done; echo > t; ln t target/out")
            + FILES
            + "<staging>symlink</staging>");
    String log = project.fails("sandbox:doctor", "validate", "-Dsandbox.isolation=landlock");
    assertThat(log)
        .contains(
            "but Landlock before Linux 5.19", "listener of its own", "across directories. Add");
    assertThat(project.read("src/a") + project.read("../host")).isEqualTo("minemine");
    assertThat(project.manifest("step").definition().shortcomings()).hasSize(3);
  }

  @Test
  void seatbeltConfinesAStepWithoutHelpers() {
    new Project(temp, "probe").at(Level.LANDLOCK);
    UserProject project =
        new UserProject(temp, "app").write("src/a", "a\n").write("secret", "mine");
    project.sh(
        "mkdir ../bin; "
            + Needs.tool("gcc")
            + " -o ../bin/sandbox-exec "
            + Path.of("../sandbox-core/src/test/resources/sandbox_exec.c").toAbsolutePath());
    project.environment.putAll(
        Map.of(
            "JAVA_TOOL_OPTIONS",
            "-Dos.name=\"Mac OS X\"",
            "PATH",
            temp + "/bin:" + System.getenv("PATH")));
    // With the module jdk.net, a Linux JVM that is told that it is on a Mac can open no socket.
    project.environment.put(
        "MAVEN_OPTS", "-XX:TieredStopAtLevel=1 --limit-modules=java.se,jdk.unsupported");
    project.action(
        shell("{ cat src/a; cat " + temp + "/ap?/secret || echo refused; } > target/out")
            + FILES
            + "<isolation>seatbelt, directory</isolation>");

    assertThat(project.succeeds("sandbox:doctor", "validate"))
        .containsPattern("seatbelt +works\\R")
        .containsPattern("directory +works, and auto takes it");

    assertThat(project.read("target/out")).isEqualTo("a\nrefused\n");
    assertThat(project.succeeds("validate")).contains("step: up-to-date");
  }
}
