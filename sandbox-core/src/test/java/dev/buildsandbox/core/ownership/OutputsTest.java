package dev.buildsandbox.core.ownership;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.FROM_CACHE;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.engine.Engine;
import dev.buildsandbox.core.engine.StepContext;
import dev.buildsandbox.core.files.Entry;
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
import org.junit.jupiter.params.provider.EnumSource;

/** Outputs share directories with other files, and nothing is lost. */
class OutputsTest {
  private static final String GENERATE =
      "for f in src/*.txt; do cp $f java/$(basename $f .txt).gen; done";
  @TempDir Path temp;

  private Project generator(Level level) {
    Project project =
        new Project(temp)
            .at(level)
            .script(GENERATE)
            .write("src/two.txt", "two\n")
            .write("java/Hand.java", "by hand");
    project.outputs = List.of("java/");
    return project;
  }

  private static String displaced(Project project) {
    return project.sh("find .sandbox/displaced -type f -exec cat {} + 2>/dev/null || true");
  }

  @ParameterizedTest
  @LinuxLevels
  void aFileThatIsNoLongerProducedGoesAndItsNeighboursStay(Level level) {
    Project project = generator(level);
    project.expect(EXECUTED);
    project.sh("rm -rf target src/two.txt");
    project.expect(EXECUTED, "input-removed src/two.txt");
    assertThat(project.sh("ls java")).isEqualTo("Hand.java\nin.gen\n");
    assertThat(project.read(".sandbox/.gitignore")).isEqualTo("*\n");
    assertThat(displaced(project)).isEmpty();
  }

  @ParameterizedTest
  @LinuxLevels
  void anOutputThatWasEditedOrHasNoRecordIsNotDeleted(Level level) {
    Project project = generator(level).write("src/three.txt", "three\n");
    project.expect(EXECUTED);
    project.write("java/two.gen", "mine").sh("rm src/two.txt");
    project.expect(EXECUTED);
    project.sh("rm -r .sandbox src/three.txt");
    project.expect(EXECUTED);
    assertThat(project.sh("cat java/two.gen java/three.gen")).isEqualTo("minethree\n");
  }

  @ParameterizedTest
  @LinuxLevels
  void anEditedOutputIsRestoredAndTheEditSaved(Level level) {
    Project project = generator(level);
    project.expect(EXECUTED);
    project.write("java/in.gen", "mine").expect(FROM_CACHE, "output-changed java/in.gen");
    assertThat(project.read("java/in.gen")).isEqualTo("one\n");
    assertThat(displaced(project)).isEqualTo("mine");
    assertThat(project.console.warnings)
        .singleElement()
        .asString()
        .contains("java/in.gen", ".sandbox/displaced/", "<input>java/in.gen</input>");
  }

  @ParameterizedTest
  @LinuxLevels
  void aStubNeverCostsTheUsersOwnVersion(Level level) {
    Project project =
        generator(level).script("[ -e java/Hand.java ] || echo stub > java/Hand.java");
    project.expect(EXECUTED);
    assertThat(project.read("java/Hand.java") + displaced(project)).contains("by hand");
    project.inputs = List.of("src", "java/Hand.java");
    project.write("java/Hand.java", "again").expect(EXECUTED);
    project.expect(UP_TO_DATE);
    assertThat(project.read("java/Hand.java")).isEqualTo("again");
  }

  @ParameterizedTest
  @LinuxLevels
  void ownOutputsAreNeverInputs(Level level) {
    Project project = new Project(temp).at(level).script("cp src/in.txt src/gen/a");
    project.inputs = List.of(".");
    project.outputs = List.of("src/gen/");
    project.write(".git/HEAD", "x").write("target/classes/A.class", "x").expect(EXECUTED);
    assertThat(project.expect(UP_TO_DATE).definition().inputs())
        .extracting(Entry::path)
        .containsExactly("src/in.txt");
  }

  @ParameterizedTest
  @LinuxLevels
  void aFormatterWritesBackAndSettles(Level level) {
    Project project = new Project(temp).at(level).script("sed -i s/one/ONE/ src/in.txt");
    project.outputs = List.of("src/");
    project.expect(EXECUTED);
    project.expect(EXECUTED, "input-changed src/in.txt");
    project.expect(UP_TO_DATE);
    assertThat(project.read("src/in.txt")).isEqualTo("ONE\n");
    project.script("true").expect(EXECUTED);
    assertThat(project.path("src/in.txt")).exists();
  }

  @Test
  void aFormatterDoesNotOverwriteAnEditMadeDuringTheRun() {
    Project project = new Project(temp).at(Level.DIRECTORY);

    project.script(
        "sed -i s/one/ONE/ src/in.txt; echo mine | tee " + temp + "/check?ut/src/in.txt");
    project.outputs = List.of("src/");
    assertThat(project.failure()).contains("src/in.txt", "edited during the run");
    assertThat(project.read("src/in.txt")).isEqualTo("mine\n");
  }

  @Test
  void contentThatIsInPlaceIsNotRewrittenAndNewContentIsFresh() {
    Project project = generator(Level.DIRECTORY).script(GENERATE + "; touch -d 2001-01-01 java/*");
    project.expect(EXECUTED);
    project.sh("touch -d 2010-01-01 java/in.gen");
    project.write("src/two.txt", "changed").expect(EXECUTED);
    assertThat(project.sh("find java -name '*.gen' -newermt 2020-01-01"))
        .isEqualTo("java/two.gen\n");
  }

  @ParameterizedTest
  @LinuxLevels
  void everyKindOfOutputComesBack(Level level) {
    Project project =
        new Project(temp)
            .at(level)
            .script(
                "cd target/out; echo x > run; chmod 755 run; ln -s run link; ln -s /etc out; mkdir -p a/empty; echo y > ro; chmod 444 ro; : > zero; echo > '-é $[\"'");
    String list = "cd target/out; find . -mindepth 1 -printf '%p %y %M %l\\n' | sort";
    project.expect(EXECUTED);
    String first = project.sh(list);
    project.sh("rm -rf target");
    project.expect(FROM_CACHE);
    assertThat(project.sh(list))
        .isEqualTo(first)
        .contains(
            "./run f -rwx",
            "./link l lrwxrwxrwx run",
            "./a/empty d",
            "./ro f -r--",
            "./zero f",
            "./out l");
  }

  @ParameterizedTest
  @EnumSource(
      value = Level.class,
      names = {"NAMESPACE", "LANDLOCK", "DIRECTORY"})
  void specialBitsAndHardLinksAreLostAndAPipeIsRefused(Level level) {
    Project project =
        new Project(temp).at(level).script("cd target/out; echo x > a; chmod 6755 a; ln a b");
    project.expect(EXECUTED);
    assertThat(project.sh("find target/out -type f \\( -perm /6000 -o -links +1 \\)")).isEmpty();
    assertThat(project.script("mkfifo target/out/pipe").failure())
        .contains("target/out/pipe", "pipe or socket");
  }

  @ParameterizedTest
  @LinuxLevels
  void lockedFilesDoNotStopCollectionOrCleanUp(Level level) {
    Project project =
        new Project(temp)
            .at(level)
            .script(
                "mkdir -p target/out/d $TMPDIR/d/e; cp src/in.txt target/out/d/f; chmod 0 target/out/d/f target/out/d $TMPDIR/d");
    project.expect(EXECUTED);
    project.write("src/in.txt", "two").expect(EXECUTED);
    assertThat(project.read("target/out/d/f")).isEqualTo("two");
  }

  @Test
  void nothingIsWrittenThroughALinkInPlaceOfAnOutputDirectory() {
    Project project =
        new Project(temp)
            .script("mkdir target/out/d; echo new > target/out/d/f")
            .write("../elsewhere/f", "precious");
    project.expect(EXECUTED);
    project.sh("rm -r target/out/d; ln -s " + temp + "/elsewhere target/out/d");
    project.expect(FROM_CACHE);
    assertThat(project.sh("cat ../elsewhere/f target/out/d/f")).isEqualTo("preciousnew\n");
  }

  @Test
  void twoActionsCannotClaimOneFile() throws IOException {
    Project project = new Project(temp).script("echo 1 > target/out/a");
    StepContext first = project.job();
    assertThat(Engine.run(first).outcome()).isEqualTo(EXECUTED);
    project.id = "other";
    assertThat(Engine.run(first.with(project.script("echo 2 > target/out/a").step())).error())
        .contains("target/out/a", "test:app:step");
    assertThat(project.read("target/out/a")).isEqualTo("1\n");
  }

  @Test
  void inPlaceAFileThatIsOnlyTouchedStaysItsOwners() {
    Project project = generator(Level.NONE).script(GENERATE + "; sed -i s/absent/x/ java/*");
    project.expect(EXECUTED);
    project.expect(UP_TO_DATE);
    project.write("src/in.txt", "2").expect(EXECUTED);
    assertThat(project.read("java/Hand.java")).isEqualTo("by hand");
  }

  @Test
  void inPlaceAResultThatSkippedItsWorkNeverDeletesThatWork() {
    Project project =
        new Project(temp)
            .at(Level.NONE)
            .script("cmp -s src/in.txt target/out/a || cp src/in.txt target/out/a")
            .write("target/out/a", "one\n");
    project.expect(EXECUTED);
    project.write("src/in.txt", "two\n").expect(EXECUTED);
    project.write("src/in.txt", "one\n").expect(EXECUTED);
    assertThat(project.read("target/out/a")).isEqualTo("one\n");
  }

  @Test
  void aFileThatWasGeneratedAndIsNowWrittenByHandIsAnInputAtOnce() {
    Project project =
        new Project(temp)
            .script("[ ! -e src/spec ] || echo generated > src/x; cat src/x > target/a || true")
            .write("src/spec", "");
    project.outputs = List.of("src/", "target/a");
    project.expect(EXECUTED);
    project.write("src/x", "by hand").sh("rm src/spec");
    project.build();
    assertThat(project.read("target/a") + project.read("src/x")).isEqualTo("by handby hand");
  }

  @Test
  void aLinkThatEndsInASlashSettles() {
    Project project = new Project(temp).script("mkdir target/out/v2; ln -s v2/ target/out/latest");
    project.expect(EXECUTED);
    project.expect(UP_TO_DATE);
  }

  @Test
  void aCopyOfALinkedInputIsAFile() {
    Project project = new Project(temp).script("cp -R src target/out");
    project.stagings = Set.of(Staging.SYMLINK);
    project.expect(EXECUTED);
    assertThat(project.sh("find target/out -type f -exec cat {} +")).isEqualTo("one\n");
  }
}
