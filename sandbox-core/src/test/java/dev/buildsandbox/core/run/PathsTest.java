package dev.buildsandbox.core.run;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.FROM_CACHE;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.manifest.Outcome;
import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.testing.Needs;
import dev.buildsandbox.core.testing.OutsideTmp;
import dev.buildsandbox.core.testing.Project;
import dev.buildsandbox.core.testing.Shell;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** A path means to the command, and in its log, what it means to the user. */
class PathsTest {
  @TempDir Path temp;

  @TempDir(factory = OutsideTmp.class)
  Path host;

  @ParameterizedTest
  @EnumSource(names = {"NAMESPACE", "LANDLOCK", "DIRECTORY"})
  void theLogHasTheCheckoutsPathAlsoWhenItIsReplayedInAnother(Level level) {
    for (String name : List.of("one", "two")) {
      Project project =
          new Project(temp, name)
              .at(level)
              .script(
                  "printf %s \"$PWD\" | cut -c1-3 | tr -d '\\n'; sleep 0.1; echo \"$PWD/src/a.c:1: not x$PWD\" | cut -c4- | sed 's,not .*,warning,'");
      project.expect(name.equals("one") ? EXECUTED : FROM_CACHE);
      assertThat(project.console.output()).isEqualTo(project.root + "/src/a.c:1: warning\n");
    }
  }

  @Test
  void anOutputThatHoldsItsSandboxsPathIsServedOnlyThere() {
    for (String script : List.of("pwd > target/out/a", "pwd | gzip > target/out/a")) {
      Project project = new Project(temp).at(Level.LANDLOCK).script(script);
      project.expect(EXECUTED);
      project.at(Level.NAMESPACE).expect(EXECUTED, "settings-changed path of the sandbox");
      assertThat(project.sh("gzip -cdf target/out/a")).isEqualTo("/sandbox\n");
      new Project(temp, "other").at(Level.NAMESPACE).script(script).expect(FROM_CACHE);
      new Project(temp, "other").at(Level.LANDLOCK).script(script).expect(EXECUTED);
    }
  }

  @ParameterizedTest
  @CsvSource({"echo $0,EXECUTED", "echo ${0:+set},FROM_CACHE"})
  void theLocalRepositorysPathCountsOnceItReachesAnOutput(String script, Outcome elsewhere) {
    for (String machine : List.of("one", "two")) {
      Project project = new Project(temp.resolve(machine));
      project.settings.put("sandbox.home", temp + "/home");
      project.write("src/in.txt", "").inputs = List.of("src");
      project.outputs = List.of("target/a");
      project.arguments =
          List.of("-c", script + " > target/a", project.userHome + "/.m2/repository");
      project.expect(machine.equals("one") ? EXECUTED : elsewhere);
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"NAMESPACE", "LANDLOCK", "DIRECTORY"})
  void aPathThatLeavesTheWorkspaceStillLeadsThere(Level level) {
    Project project = new Project(temp).at(level).write("../proto/a", "1");
    project.script(
        "cp "
            + project.root
            + "/../proto/a target/out; cat "
            + project.root
            + "/src/../src/in.txt");
    project.inputs = List.of("src", project.root + "/../proto");
    project.expect(EXECUTED);
    project.write("../proto/a", "2").expect(EXECUTED);
    assertThat(project.read("target/out/a")).isEqualTo("2");
  }

  @ParameterizedTest
  @EnumSource(names = {"NAMESPACE", "LANDLOCK", "DIRECTORY"})
  void aWorktreeFollowsItsCommits(Level level) {
    Needs.tool("git");
    String commit = "git -c user.name=t -c user.email=t@example.com commit -q --allow-empty -m x";
    new Project(temp, "main").sh("git init -q; " + commit + "; git worktree add -q ../tree");
    Project project =
        new Project(temp, "tree").at(level).script("git rev-parse HEAD > target/out/id");
    project.inputs = List.of(".git");
    project.expect(EXECUTED);
    project.sh(commit);
    project.expect(EXECUTED);
    assertThat(project.read("target/out/id")).isEqualTo(project.sh("git rev-parse HEAD"));
  }

  @ParameterizedTest
  @EnumSource(names = {"NAMESPACE", "LANDLOCK", "DIRECTORY"})
  void aPathThatIsPassedThroughIsKeyedByWhatWasFoundOnIt(Level level) {
    Shell.run(
        host,
        "mkdir empty first last; printf '#!/bin/sh\\necho old' > last/tool; chmod +x last/tool");
    Project project =
        new Project(temp)
            .traced()
            .at(level)
            .script("tool > target/out/a; command -v optional || true")
            .rules("passThrough PATH");
    String usual = "/usr/bin:/bin:" + host + "/last";
    project.set("PATH", usual).expect(EXECUTED);
    project
        .set("PATH", host + "/empty:" + host + "/first:" + usual + ":/nowhere")
        .expect(UP_TO_DATE);
    Shell.run(host, "cp last/tool first/unused");
    project.expect(UP_TO_DATE);
    Shell.run(host, "sed s/old/new/ last/tool > first/tool; chmod +x first/tool");
    project.expect(EXECUTED, "tool-changed tool on the PATH");
    assertThat(project.read("target/out/a")).isEqualTo("new\n");
    project.set("PATH", usual).expect(FROM_CACHE);
    Shell.run(host, "cp last/tool empty/optional");
    project
        .set("PATH", usual + ":" + host + "/empty")
        .expect(EXECUTED, "tool-changed optional on the PATH");
  }

  @Test
  void classesThatDidNotExistYetAndWereNeverLoadedCauseNoRerun() {
    Project project =
        new Project(temp).traced().script("[ ! -e target/classes/Wanted.class ] || true");
    project.classpath = List.of("target/classes");
    project.expect(EXECUTED);
    project.write("target/classes/App.class", "").expect(UP_TO_DATE);
    project.write("target/classes/Wanted.class", "").expect(EXECUTED);
  }

  @Test
  void aNamespaceHasSizesTerminalsAndOneMount() {
    Needs.tool("script");
    Needs.tool("perl");
    Project project =
        new Project(temp)
            .at(Level.NAMESPACE)
            .script(
                "cat /sys/devices/system/cpu/online; script -qec 'test -t 1' /dev/null; echo > $TMPDIR/t; perl -e 'rename \"$ENV{TMPDIR}/t\", \"target/out/t\" or die $!'; [ \"$(ls -A | xargs)\" = 'src target' ]; [ ! -e /sys/class/net ]; if mkdir /new; then false; fi");
    project.expect(EXECUTED);
    assertThat(project.path("target/out/t")).exists();
  }

  @Test
  void theTemporaryDirectoryHasRoomForASocketsName() {
    Project project =
        new Project(temp).script("[ ${#TMPDIR} -le 64 ]; echo > $TMPDIR/t; echo $TMPDIR");
    project.settings.put("sandbox.home", temp + "/" + "long".repeat(25));
    project.at(Level.LANDLOCK).expect(EXECUTED);
    assertThat(Files.exists(Path.of(project.console.output().strip()), NOFOLLOW_LINKS)).isFalse();
    project.expect(UP_TO_DATE);
  }
}
