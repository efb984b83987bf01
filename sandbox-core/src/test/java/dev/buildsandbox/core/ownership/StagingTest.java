package dev.buildsandbox.core.ownership;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.FAILED;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.step.Staging;
import dev.buildsandbox.core.testing.LinuxLevels;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The sandbox directory mirrors the declared part of the workspace, and no more. */
class StagingTest {
  @TempDir Path temp;

  @ParameterizedTest
  @CsvSource({
    "NAMESPACE,COPY",
    "NAMESPACE,SYMLINK",
    "LANDLOCK,COPY",
    "LANDLOCK,SYMLINK",
    "DIRECTORY,COPY",
    "DIRECTORY,SYMLINK"
  })
  void onlyDeclaredInputsAreThere(Level level, Staging staging) {
    Project project = new Project(temp).at(level);
    project.module = "app";
    project.script(
        "(find .. ! -type d | sort; cat ../api/a.proto; [ ! -L ../api/a.proto ] || echo linked) > $TMPDIR/list; mv $TMPDIR/list target/out/a");
    project
        .write("api/a.proto", "A\n")
        .write("api/b.proto", "")
        .write("api/README", "")
        .write("app/pom.xml", "");
    project.inputs = List.of("./src/", "..\\api/**/*.proto");
    project.excludes = List.of("../**/b.*");
    project.settings.put("sandbox.staging", " " + staging + " ");
    project.expect(EXECUTED);
    assertThat(project.read("app/target/out/a"))
        .isEqualTo(
            "../api/a.proto\n../app/src/in.txt\nA\n"
                + (staging == Staging.SYMLINK ? "linked\n" : ""));
  }

  @ParameterizedTest
  @EnumSource(
      value = Level.class,
      names = {"NAMESPACE", "LANDLOCK", "DIRECTORY"})
  void aReusedSandboxIsAsCleanAsANewOne(Level level) {
    Project project =
        new Project(temp)
            .at(level)
            .write("src/keep/k", "k")
            .rules("allow N")
            .script(
                """
        (find . $HOME $TMPDIR -printf '%P %y %m\\n' | sort; cat src/in.txt src/keep/k; echo); echo $N > target/out/n
        touch -r src/in.txt $TMPDIR/t; echo two > src/in.txt; touch -r $TMPDIR/t src/in.txt
        touch junk $HOME/junk; mkdir src/new; chmod +x src/keep/k; chmod 700 src/keep .
        """);
    project.set("N", "1").expect(EXECUTED);
    String fresh = project.console.output();
    project.set("N", "2").expect(EXECUTED);
    assertThat(project.console.output()).isEqualTo(fresh).endsWith("one\nk\n");
    assertThat(project.read("src/in.txt")).isEqualTo("one\n");
  }

  @Test
  void aWriteThroughALinkFailsByName() {
    Project project = new Project(temp).at(Level.DIRECTORY).script("echo more >> src/in.txt");
    project.stagings = Set.of(Staging.SYMLINK);
    assertThat(project.failure()).contains("the source src/in.txt was changed");
  }

  @ParameterizedTest
  @ValueSource(strings = {"node_modules", "node_modules/**", "node_modules/**/*", "**/*.js"})
  void linksBetweenDirectoriesOfTheInputsStayLinks(String input) {
    Project project =
        new Project(temp)
            .script("cd node_modules/a; cd -P .; cat index.js ../b/index.js")
            .write("node_modules/.pnpm/a@1/node_modules/a/index.js", "a")
            .write("node_modules/.pnpm/b@1/node_modules/b/index.js", "b");
    project.sh(
        "cd node_modules; ln -s .pnpm/a@1/node_modules/a a; ln -s ../../b@1/node_modules/b .pnpm/a@1/node_modules/b");
    project.inputs = List.of(input);
    project.expect(EXECUTED);
    assertThat(project.console.output().strip()).isEqualTo("ab");
    project
        .write("node_modules/b.js", "")
        .write("node_modules/.pnpm/b@1/node_modules/b/index.js", "B")
        .expect(EXECUTED);
    assertThat(project.console.output().strip()).isEqualTo("aB");
  }

  @Test
  void aLinkThatLeadsOutOfTheInputsIsFollowed() {
    Project project =
        new Project(temp).script("cat src/file src/dir/x > target/out/a").write("other/x", "1");
    project.sh(
        "ln -s ../other/x src/file; ln -s ../other src/dir; ln -s . src/loop; ln -s nowhere src/dangling");
    project.expect(EXECUTED);
    project
        .write("other/x", "2")
        .expect(EXECUTED, "input-changed src/dir/x", "input-changed src/file");
    assertThat(project.read("target/out/a")).isEqualTo("22");
  }

  @ParameterizedTest
  @LinuxLevels
  void anExecutableInTheWorkspaceIsAnInput(Level level) {
    Project project = new Project(temp).at(level).write("bin/gen", "#!/bin/sh\necho 1 > $1");
    project.sh("chmod +x bin/gen");
    project.executable = "bin/gen";
    project.workingDirectory = "target/not/yet";
    project.arguments = List.of(project.root + "/target/a");
    project.outputs = List.of("target/a");
    project.cache = true;
    project.expect(EXECUTED);
    project.write("bin/gen", "echo 2 > $1").expect(EXECUTED, "input-changed bin/gen");
    assertThat(project.read("target/a")).isEqualTo("2\n");
  }

  @Test
  void theSandboxLiesOutsideTheWorkspaceThoughItsHomeDoesNot() throws IOException {
    Project project = new Project(temp).script("pwd -P > target/out/a");
    project.settings.put("sandbox.home", project.path(".cache").toString());
    project.inputs = List.of(".");
    project.at(Level.DIRECTORY).expect(EXECUTED);
    project.expect(UP_TO_DATE);
    assertThat(project.read("target/out/a")).doesNotStartWith(project.root.toString());
    assertThat(project.console.warnings).isEmpty();
    Directories.delete(Path.of(project.read("target/out/a").strip()).getParent());
  }

  @Test
  void aSandboxCanBeKept() {
    Project project = new Project(temp).script("echo clue > scratch; false");
    project.settings.put("sandbox.keep", "true");
    project.expect(FAILED);
    String enter = project.console.infos.get(0).lines().toList().get(1);
    assertThat(project.sh(enter + "; cat scratch")).isEqualTo("clue\n");
  }
}
