package dev.buildsandbox.core.ownership;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static dev.buildsandbox.core.ownership.Generators.GENERATE;
import static dev.buildsandbox.core.ownership.Generators.action;
import static dev.buildsandbox.core.ownership.Generators.cloneOf;
import static dev.buildsandbox.core.ownership.Generators.generator;
import static dev.buildsandbox.core.ownership.Generators.tree;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.declared.DeclaredOutputs;
import dev.buildsandbox.core.editor.OutputTree;
import dev.buildsandbox.core.engine.Plan;
import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.ownership.Generators.AtEveryLevel;
import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a person wrote stays in place, or is saved and told of. */
class UsersFilesTest {
  @TempDir Path temp;

  @AtEveryLevel
  void namingAnEditedOutputAsAnInputKeepsItHereAndInAClone(Level level) {
    Project project = generator(temp, level);
    project.expect(EXECUTED);
    project.inputs = List.of("src/in", "src/out/a");
    project.write("src/out/a", "mine\n").expect(EXECUTED);
    assertThat(project.console.notices)
        .singleElement()
        .asString()
        .contains("kept your version: src/out/a", "<output>src/out/a</output>");
    project.write("src/in/a", "A2\n").expect(EXECUTED);
    assertThat(tree(project)).isEqualTo("a:mine b:B");
    Project clone = cloneOf(project, level);
    clone.inputs = project.inputs;
    clone.sh("rm -r ../home");
    clone.expect(EXECUTED);
    assertThat(tree(clone)).isEqualTo("a:mine b:B");
    assertThat(project.displaced()).isEmpty();
    assertThat(clone.displaced()).isEmpty();
  }

  @AtEveryLevel
  void aNamedFileOutlivesAGeneratorThatEmptiesItsDirectory(Level level) {
    Project project =
        generator(temp, level)
            .script("rm -rf src/out/*; " + GENERATE)
            .write("src/out/hand", "mine\n")
            .write("src/out/a", "mine\n");
    project.inputs = List.of("src/in", "src/out/hand", "src/out/a");
    project.expect(EXECUTED);
    assertThat(tree(project)).isEqualTo("a:mine b:B hand:mine");
  }

  @AtEveryLevel
  void aFormatterOfOneNamedFileWritesBack(Level level) {
    for (String script :
        List.of(
            "sed -i s/a/A/ src/x; echo b >> src/x",
            "sed s/a/A/ src/x > $TMPDIR/t; echo b | cat $TMPDIR/t - > src/x")) {
      Project project =
          action(temp, "checkout", level, "format", script, "src/x", "src/").write("src/x", "a\n");
      project.expect(EXECUTED);
      assertThat(project.read("src/x")).isEqualTo("A\nb\n");
      assertThat(project.isSafe("src/x", "a\n")).isTrue();
      assertThat(project.console.warnings).isEmpty();
    }
  }

  @AtEveryLevel
  void anAppendToANamedFileIsWrittenBack(Level level) {
    Project project =
        action(temp, "checkout", level, "log", "echo b >> src/x", "src/x", "src/")
            .write("src/x", "a\n");
    project.expect(EXECUTED);
    project.expect(EXECUTED);
    assertThat(project.read("src/x")).isEqualTo("a\nb\nb\n");
  }

  @AtEveryLevel
  void aHandWrittenInputThatTheGeneratorStartsToWriteIsSaved(Level level) {
    Project project = generator(temp, level).write("src/out/c", "mine\n");
    project.inputs = List.of("src");
    project.expect(EXECUTED);
    project.write("src/in/c", "C\n").expect(EXECUTED);
    assertThat(project.isSafe("src/out/c", "mine\n")).isTrue();
    assertThat(project.console.warnings).hasSize(1);
    project.sh("rm src/in/c");
    project.expect(EXECUTED);
    assertThat(tree(project)).isEqualTo("a:A b:B");
  }

  @AtEveryLevel
  void aRenamedSourceStaysUnderItsNewName(Level level) {
    for (String rename :
        List.of(
            "mv src/old src/new",
            "cat src/old > src/new; rm src/old",
            "mv src/old src/new; : > src/old")) {
      Project project =
          action(
              temp,
              "checkout",
              level,
              "rename",
              "[ -e src/new ] || { " + rename + "; }",
              "src",
              "src/");
      project.sh("rm -rf src .sandbox");
      project.write("src/old", "mine\n").expect(EXECUTED);
      project.expect(EXECUTED);
      project.write("src/other", "").expect(EXECUTED);
      assertThat(project.read("src/new")).isEqualTo("mine\n");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"touch", "touch -m", "chmod +x", "sed -i s/absent/x/", "sed -i s/$/x/"})
  void inPlaceSomebodyElsesFileInTheBuildDirectoryStays(String touch) {
    Project project =
        action(
                temp,
                "checkout",
                Level.NONE,
                "step",
                touch + " target/classes/A.class; cp src/a target/classes",
                "src",
                "target/classes/")
            .write("target/classes/A.class", "code");
    project.write("src/a", "1").expect(EXECUTED);
    project.write("src/a", "2").expect(EXECUTED);
    project.script("cp src/a target/classes").expect(EXECUTED);
    assertThat(project.read("target/classes/A.class")).startsWith("code");
  }

  @AtEveryLevel
  void aSourceWhoseTimeAloneIsSetIsNeverTakenForGenerated(Level level) {
    Project project =
        generator(temp, level)
            .script("touch -m src/out/hand; " + GENERATE)
            .write("src/out/hand", "mine\n");
    project.inputs = List.of("src");
    project.expect(EXECUTED);
    project.write("src/in/a", "A2\n").expect(EXECUTED);
    project.script(GENERATE).expect(EXECUTED);
    assertThat(tree(project)).isEqualTo("a:A2 b:B hand:mine");
  }

  @AtEveryLevel
  void aTouchedSourceIsSavedBeforeItIsOverwritten(Level level) {
    for (String write : List.of(">", ">>")) {
      Project project =
          generator(temp.resolve("by" + write.length()), level)
              .script("touch -m src/out/hand; " + GENERATE)
              .write("src/out/hand", "mine\n");
      project.inputs = List.of("src");
      project.expect(EXECUTED);
      project.script("echo theirs " + write + " src/out/hand; " + GENERATE).expect(EXECUTED);
      assertThat(project.isSafe("src/out/hand", "mine\n")).as(write).isTrue();
    }
  }

  @AtEveryLevel
  void aRunThatRewritesALockFileStillOwnsWhatItGenerates(Level level) {
    Project project =
        generator(temp, level)
            .script("echo resolved >> src/lock; " + GENERATE)
            .write("src/lock", "wanted\n");
    project.inputs = List.of("src");
    project.outputs = List.of("src/out/", "src/lock");
    project.expect(EXECUTED);
    project.sh("rm src/in/a");
    project.expect(EXECUTED);
    assertThat(tree(project)).isEqualTo("b:B");
  }

  /** The command copies the checkout, which is then just as a kill would leave it. */
  private static void killDuring(Project project, String script) {
    List<String> arguments = project.arguments;
    project.script(script + "; cp -a . ../killed").build();
    project.sh("find . -mindepth 1 -delete; cp -a ../killed/. .");
    project.arguments = arguments;
  }

  @Test
  void afterAKillWiderOutputsTakeNoSources() {
    Project project =
        generator(temp, Level.NONE)
            .write("src/out/hand", "mine\n")
            .write("src/out/moved", "moved\n");
    killDuring(project, "echo half > src/out/z; mv src/out/moved src/out/elsewhere");
    project.outputs = List.of("src/");
    project.id = "renamed";
    project.expect(EXECUTED);
    assertThat(project.sh("ls src/in")).isEqualTo("a\nb\n");
    assertThat(tree(project)).isEqualTo("a:A b:B hand:mine moved:moved");
  }

  @Test
  void whatAKilledRunOverwroteIsSavedAndToldOf() {
    Project project = generator(temp, Level.NONE).write("src/out/hand", "mine\n");
    killDuring(project, "echo half > src/out/hand");
    project.at(Level.DIRECTORY).expect(EXECUTED);
    assertThat(project.isSafe("src/out/hand", "mine\n")).isTrue();
  }

  @AtEveryLevel
  void aGeneratedFileThatTheInputsAskForOutlivesItsSource(Level level) {
    for (String input : List.of("src/out/a", "src/out/a*")) {
      Project project = generator(temp, level);
      project.build();
      project.inputs = List.of("src/in", input);
      project.sh("rm src/in/a");
      project.build();
      assertThat(project.isSafe("src/out/a", "A\n")).as(input).isTrue();
    }
  }

  @AtEveryLevel
  void aDirectoryThatTurnsFromOutputToInputStays(Level level) {
    Project project = generator(temp, level);
    project.expect(EXECUTED);
    project.inputs = List.of("src/out");
    project.outputs = List.of("target/all");
    project.script("cat src/out/* > target/all").expect(EXECUTED);
    project.expect(UP_TO_DATE);
    assertThat(tree(project)).isEqualTo("a:A b:B");
  }

  @AtEveryLevel
  void everyDisplacedFileIsNamedInANotice(Level level) {
    Project project = generator(temp, level).write("src/out/a/deep", "mine");
    for (int i = 0; i < 30; i++) {
      project.write("src/in/f" + i, "new").write("src/out/f" + i, "mine" + i);
    }
    project.script("rm -rf src/out/a; " + GENERATE).expect(EXECUTED);
    assertThat(project.isSafe("src/out/a/deep", "mine")).isTrue();
    for (int i = 0; i < 30; i++) {
      assertThat(project.isSafe("src/out/f" + i, "mine" + i)).isTrue();
    }
  }

  @Test
  void aFileThatIsSavedWhileOutputsAreFetchedIsNotLost() throws IOException {
    Project project = generator(temp, Level.DIRECTORY);
    Manifest manifest = project.expect(EXECUTED);
    project.sh("cp -R src ../src; rm src/out/a");
    try (Plan plan = Plan.local(project.job())) {
      DeclaredOutputs.treeOf(plan.keyed())
          .publish(
              FileEffects.of(manifest.effects().outputs()),
              (entry, target) -> {
                project.write("src/out/a", "mine");
                OutputTree.from(temp, temp.resolve("log")).copy(entry, target);
              },
              project.console);
    }
    assertThat(tree(project)).isEqualTo("a:A b:B");
    assertThat(project.isSafe("src/out/a", "mine")).isTrue();
  }
}
