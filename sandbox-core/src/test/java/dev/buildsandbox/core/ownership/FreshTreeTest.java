package dev.buildsandbox.core.ownership;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.FROM_CACHE;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static dev.buildsandbox.core.ownership.Generators.GENERATE;
import static dev.buildsandbox.core.ownership.Generators.action;
import static dev.buildsandbox.core.ownership.Generators.assertQuiet;
import static dev.buildsandbox.core.ownership.Generators.cloneOf;
import static dev.buildsandbox.core.ownership.Generators.generator;
import static dev.buildsandbox.core.ownership.Generators.patcher;
import static dev.buildsandbox.core.ownership.Generators.tree;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.manifest.Outcome;
import dev.buildsandbox.core.ownership.Generators.AtEveryLevel;
import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.testing.Project;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Whatever went before, the outputs are those of a fresh build, and the log stays quiet. */
@Tag("slow")
class FreshTreeTest {
  @TempDir Path temp;

  private static void build(Project... actions) {
    assertThat(Project.together(actions))
        .allSatisfy(manifest -> assertThat(manifest.error()).isEmpty());
  }

  @AtEveryLevel
  void aPatchedFileFollowsItsSource(Level level) {
    for (String input : List.of("src/in", "src")) {
      Project generator = generator(temp, level);
      generator.inputs = List.of(input);
      Project patcher = patcher(temp, level);
      build(generator, patcher);
      build(generator, patcher, generator, patcher);
      assertThat(tree(generator)).isEqualTo("a:A a:patched b:B b:patched");
      generator.write("src/in/a", "A2\n").sh("rm src/in/b ; rm -r ../home");
      build(generator, patcher);
      assertThat(tree(generator)).isEqualTo("a:A2 a:patched");
      assertQuiet(generator);
    }
  }

  @AtEveryLevel
  void aPatchGoesWithItsExecutionAndItsFilesWithTheirs(Level level) {
    Project generator = generator(temp, level).write("src/out/.keep", "");
    build(generator, patcher(temp, level));
    build(generator);
    assertThat(tree(generator)).isEqualTo("a:A b:B");
    build(generator, patcher(temp, level));
    build(patcher(temp, level).script("true"));
    assertThat(tree(generator)).isEmpty();
    assertQuiet(generator);
  }

  @AtEveryLevel
  void anInputThatTheCommandDeletesGoes(Level level) {
    Project project =
        action(temp, "checkout", level, "step", "rm -f src/old", "src", "src/")
            .write("src/keep", "");
    for (int round = 0; round < 2; round++) {
      project.write("src/old", "mine").build();
      assertThat(project.path("src/old")).doesNotExist();
      assertThat(project.isSafe("src/old", "mine")).isTrue();
    }
  }

  @ParameterizedTest
  @EnumSource(
      value = Level.class,
      names = {"NONE", "SEATBELT"},
      mode = EnumSource.Mode.EXCLUDE)
  void whatIsDroppedIsNamed(Level level) {
    Project project =
        generator(temp, level)
            .script(
                GENERATE
                    + "; echo new > lock.json; echo > scratch; cp src/in/a a; mv a src/in/a; rm src/in/b")
            .write("lock.json", "old");
    project.inputs = List.of("src/in", "lock.json");
    for (Outcome outcome : List.of(EXECUTED, FROM_CACHE)) {
      project.expect(outcome);
      assertThat(project.console.messages())
          .contains("<output>lock.json</output>", "wrote scratch", "src/in/b")
          .doesNotContain("src/in/a");
      project.sh("rm -r src/out");
    }
    project.outputs = List.of("src/out/", "lock.json");
    project.expect(EXECUTED);
    assertThat(project.read("lock.json")).isEqualTo("new\n");
  }

  @AtEveryLevel
  void aRenamedExecutionLeavesNothingStale(Level level) {
    Project project = generator(temp, level);
    project.inputs = List.of("src");
    build(project);
    project.id = "other/name";
    project.write("src/in/a", "A2\n").sh("rm src/in/b");
    build(project);
    assertThat(tree(project)).isEqualTo("a:A2");
    project.id = "third";
    project.write("src/in/c", "C\n").sh("rm src/in/a");
    build(project);
    assertThat(tree(project)).isEqualTo("c:C");
    assertQuiet(project);
  }

  @AtEveryLevel
  void aRemovedExecutionsFilesGoUnlessTheyWereEdited(Level level) {
    Project other =
        action(temp, "checkout", level, "other", "cp src/in/a target/a", "src/in", "target/a");
    Project project = generator(temp, level);
    build(other, project);
    project.write("src/out/b", "mine\n");
    other.expect(UP_TO_DATE);
    assertThat(tree(project)).isEqualTo("a:A b:mine");
    build(other);
    assertThat(tree(project)).isEqualTo("b:mine");
    assertThat(other.console.messages()).contains("src/out/a", "src/out/b");
    build(other);
    assertThat(other.console.messages()).isBlank();
  }

  @AtEveryLevel
  void aFileThatTwoActionsMakeStaysUntilNeitherDoes(Level level) {
    Project first = generator(temp, level);
    Project second =
        action(temp, "checkout", level, "second", "cp src/in/b src/out", "src/in/b", "src/out/");
    build(first, second);
    build(first, second.script("true"));
    assertThat(tree(first)).isEqualTo("a:A b:B");
    build(first, second.script("cp src/in/b src/out"));
    build(first.script("cp src/in/a src/out"), second);
    assertThat(tree(first)).isEqualTo("a:A b:B");
    build(first, second.script("true"));
    assertThat(tree(first)).isEqualTo("a:A");
    assertQuiet(first);
  }

  @AtEveryLevel
  void movedOutputsLeaveNothingAmongTheInputs(Level level) {
    Project project = generator(temp, level);
    project.inputs = List.of("src");
    project.expect(EXECUTED);
    project.outputs = List.of("target/out/");
    project.script("cp -R src target/out").expect(EXECUTED);
    assertThat(project.sh("find src target/out -type f | sort").lines())
        .containsExactly("src/in/a", "src/in/b", "target/out/src/in/a", "target/out/src/in/b");
  }

  @AtEveryLevel
  void committedOutputsAreNoInputsInAClone(Level level) {
    Project origin = generator(temp, level).write("src/out/hand", "mine\n");
    origin.inputs = List.of("src");
    origin.expect(EXECUTED);
    Project clone = cloneOf(origin, level);
    // In place, the checkout's path is part of the key.
    clone.expect(level == Level.NONE ? EXECUTED : FROM_CACHE);
    clone.expect(UP_TO_DATE);
    clone.sh("diff -r src ../checkout/src; rm src/in/a");
    clone.expect(EXECUTED);
    assertThat(tree(clone)).isEqualTo("b:B hand:mine");
    assertQuiet(clone);
  }

  @AtEveryLevel
  void aCloneRegeneratesQuietlyAndNamesWhatIsStale(Level level) {
    for (String input : List.of("src/in", "src")) {
      Project origin = generator(temp, level);
      origin.inputs = List.of(input);
      origin.build();
      origin.sh("rm -rf ../clone");
      Project clone = cloneOf(origin, level).write("src/in/a", "A2\n");
      clone.sh("rm src/in/b");
      assertThat(clone.build().error()).isEmpty();
      assertThat(tree(clone)).isEqualTo("a:A2 b:B");
      assertThat(clone.console.messages()).contains("no longer produces: src/out/b");
      assertQuiet(clone);
      clone.expect(UP_TO_DATE);
      assertThat(clone.console.messages()).isBlank();
    }
  }

  @AtEveryLevel
  void aCloneOfAPatchedTreeIsQuiet(Level level) {
    Project origin = generator(temp, level);
    build(origin, patcher(temp, level));
    Project clone = cloneOf(origin, level).write("src/in/a", "A2\n");
    Project patcher = action(temp, "clone", level, "patch", "", "src/out", "src/out/");
    patcher.arguments = patcher(temp, level).arguments;
    build(clone, patcher);
    assertThat(tree(clone)).isEqualTo("a:A2 a:patched b:B b:patched");
    assertQuiet(clone);
  }

  @AtEveryLevel
  void aCloneWithACacheOfItsOwnIsQuietToo(Level level) {
    for (String script : List.of(GENERATE, "rm -rf src/out/*; " + GENERATE)) {
      Project origin = generator(temp, level).script(script);
      origin.inputs = List.of("src");
      origin.build();
      origin.sh("rm -rf ../clone ../home");
      Project clone = cloneOf(origin, level);
      clone.expect(EXECUTED);
      clone.build();
      clone.write("src/in/a", "A\nmore\n").expect(EXECUTED);
      clone.write("src/in/b", "other\n").expect(EXECUTED);
      assertThat(tree(clone)).isEqualTo("a:A a:more b:other");
      assertQuiet(clone);
    }
  }

  @AtEveryLevel
  void modesAreKept(Level level) {
    Project project =
        generator(temp, level)
            .rules("allow MODE")
            .script(
                "mkdir src/out/keys; cp src/in/a src/out/keys/key; cp src/in/a src/out/run; chmod 750 src/out/run; [ -z $MODE ] || chmod $MODE src/out/keys src/out/keys/key");
    String modes = "cd src/out; stat -c %a keys keys/key run";
    project.set("MODE", "").expect(EXECUTED);
    String usual = project.sh(modes);
    project.set("MODE", "go=").expect(EXECUTED);
    for (String damage :
        List.of("rm -r src/out", "chmod 644 src/out/keys/key", "chmod 755 src/out/keys")) {
      assertThat(project.sh(modes)).isEqualTo("700\n600\n750\n");
      project.expect(UP_TO_DATE);
      project.sh(damage);
      project.expect(FROM_CACHE);
    }
    project.set("MODE", "").expect(FROM_CACHE);
    assertThat(project.sh(modes)).isEqualTo(usual);
    assertQuiet(project);
  }

  @AtEveryLevel
  void theOrderOfTimesIsKept(Level level) {
    Project project =
        generator(temp, level)
            .script(
                "cd src; (cat in/a; head -c 9000000 /dev/zero) > out/z.c; sleep 0.02; cp in/b out/m.h; sleep 0.02; echo > out/a.o");
    String order = "ls -tr src/out";
    project.expect(EXECUTED);
    assertThat(project.sh(order)).isEqualTo("z.c\nm.h\na.o\n");
    project.sh("rm -r src/out");
    project.expect(FROM_CACHE);
    assertThat(project.sh(order)).isEqualTo("z.c\nm.h\na.o\n");
    project.write("src/in/a", "A2").expect(EXECUTED);
    assertThat(project.sh(order)).isEqualTo("z.c\nm.h\na.o\n");
    assertThat(
            project.sh(
                "sleep 0.02; touch now; find src/out -newer now -o -type f ! -newer src/in/a"))
        .isEmpty();
  }

  @AtEveryLevel
  void aTouchedSourceGetsANewTime(Level level) {
    Project project =
        action(temp, "checkout", level, "wake", "touch src/a; echo > target/done", "src", "src/")
            .write("src/a", "1")
            .write("src/b", "2");
    project.outputs = List.of("src/", "target/done");
    for (Outcome outcome : List.of(EXECUTED, FROM_CACHE)) {
      project.sh("rm -rf target; touch -d 2001-01-01 src/*");
      project.expect(outcome);
      assertThat(project.sh("find src -type f -newermt 2020-01-01")).isEqualTo("src/a\n");
    }
    project.expect(UP_TO_DATE);
    project.script("echo > target/done").expect(EXECUTED);
    assertThat(project.read("src/a")).isEqualTo("1");
    assertQuiet(project);
  }
}
