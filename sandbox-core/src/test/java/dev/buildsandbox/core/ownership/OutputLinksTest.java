package dev.buildsandbox.core.ownership;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.FROM_CACHE;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.testing.Project;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What is protected is decided by where a path leads, and not by how it is spelt. */
class OutputLinksTest {
  @TempDir Path temp;

  private Project writing(Level level, String script, String output) {
    Project project = new Project(temp).at(level).script(script).write("hand/Index.html", "mine");
    project.outputs = List.of(output);
    return project;
  }

  static Stream<Arguments> waysToAHandWrittenFile() {
    return Stream.of(Level.DIRECTORY, Level.NONE)
        .flatMap(
            level ->
                Stream.of(
                    Arguments.of(
                        level,
                        "mkdir target; ln -s ../hand target/web",
                        "target/web/Index.html",
                        "target/web/Index.html"),
                    Arguments.of(
                        level,
                        "mkdir target; ln -s ../hand target/web",
                        "target/web/",
                        "target/web/Index.html"),
                    Arguments.of(
                        level,
                        "mkdir -p target/o web; ln -s ../../web target/o/web; ln -s ../hand/Index.html web/i",
                        "target/o/",
                        "target/o/web/i"),
                    Arguments.of(
                        level, "ln -s hand target", "target/Index.html", "target/Index.html"),
                    Arguments.of(
                        level,
                        "mkdir -p target/o; ln -s ../../hand target/o/web",
                        "target/o/",
                        "target/o/web/Index.html"),
                    Arguments.of(
                        level,
                        "mkdir -p target/o; ln -s ../../hand/Index.html target/o/i",
                        "target/o/",
                        "target/o/i")));
  }

  @ParameterizedTest
  @MethodSource("waysToAHandWrittenFile")
  void aHandWrittenFileIsNeverLost(Level level, String links, String output, String file) {
    Project project =
        writing(level, "mkdir -p $(dirname " + file + "); echo made > " + file, output);
    project.sh(links);
    project.expect(EXECUTED);
    assertThat(project.read(file)).isEqualTo("made\n");
    assertThat(project.isSafe("hand/Index.html", "mine") || project.isSafe(file, "mine")).isTrue();
  }

  @ParameterizedTest
  @EnumSource(names = {"DIRECTORY", "NONE"})
  void anOutputDirectoryThatIsALinkStaysOne(Level level) {
    Project project = writing(level, "echo > out/$(cat src/in.txt)", "out/");
    project.sh("ln -s hand out");
    project.expect(EXECUTED);
    project.expect(UP_TO_DATE);
    project.write("src/in.txt", "two").expect(EXECUTED);
    project.write("src/in.txt", "one\n").expect(FROM_CACHE);
    assertThat(project.path("out")).isSymbolicLink();
    assertThat(project.sh("ls hand").lines()).containsExactlyInAnyOrder("Index.html", "one");
    assertThat(project.displaced()).isEmpty();
  }

  @ParameterizedTest
  @EnumSource(names = {"DIRECTORY", "NONE"})
  void withoutASlashItIsRefused(Level level) {
    Project project = writing(level, "mkdir -p out; echo > out/new", "out");
    project.sh("ln -s hand out");
    assertThat(project.failure()).contains("is a link to a directory", "<output>out/</output>");
    assertThat(project.path("out")).isSymbolicLink();
  }

  @ParameterizedTest
  @CsvSource({
    ".,holds the workspace",
    "src,holds the input src",
    ".git,where git or this plugin keeps",
    "..,holds sandbox.home"
  })
  void anExclusiveOutputMayNotLeadWhereItCouldNotBeDeclared(String target, String problem) {
    Project project = writing(Level.DIRECTORY, "echo > out/new", "target/").write(".git/HEAD", "");
    project.exclusiveOutputs = List.of("out/");
    project.sh("ln -s " + target + " out");
    assertThat(project.failure()).contains(problem);
    assertThat(project.commandsRun()).isZero();
  }

  @Test
  void twoActionsCannotShareAFileUnderTwoNames() {
    Project first = writing(Level.DIRECTORY, "echo 1 > hand/f", "hand/f");
    Project second = writing(Level.DIRECTORY, "echo 2 > alias/f", "alias/f");
    second.id = "second";
    second.sh("ln -s hand alias");
    assertThat(Project.together(first, second).get(1).error())
        .contains("and so does test:app:step");
  }

  @ParameterizedTest
  @ValueSource(strings = {"gen/", "target/gen/"})
  void aRenamedModuleKeepsItsGeneratedFilesItsOwn(String output) {
    Project project = new Project(temp);
    project.module = "old";
    project.script("cp src/* " + output).write("old/src/gone.txt", "").outputs = List.of(output);
    project.expect(EXECUTED);
    project.sh("cp -a old copy; rm copy/src/gone.txt");
    project.module = "copy";
    project.expect(EXECUTED);
    assertThat(project.path("old/" + output + "gone.txt")).exists();
    project.sh("rm -r copy; mv old new; rm new/src/gone.txt");
    project.module = "new";
    project.expect(EXECUTED);
    assertThat(project.sh("ls new/" + output)).isEqualTo("in.txt\n");
  }
}
