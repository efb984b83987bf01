package dev.buildsandbox.core.replay;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.FROM_CACHE;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.testing.Needs;
import dev.buildsandbox.core.testing.Project;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A step without declarations is skipped or restored only where a plain run would have done the
 * same.
 */
class HitsTest {
  private static final String MAKE =
      "printf 'all: a.o b.o\\n%%.o: src/%%\\n\\tcat $< > $@; echo $@' | make -rsf -";

  @TempDir Path temp;

  private Project step(String script) {
    return new Project(temp).inferred(script).write("src/a", "1").write("unrelated", "");
  }

  @Test
  void itsInputsAreWhatItUsedAndItsOutputsWhatItWrote() {
    Project project =
        step("mkdir -p target/gen; for f in src/*; do cat $f > target/gen/${f#*/}; done; ls > listed; echo done")
            .write("listed", "");
    Manifest first = project.expect(EXECUTED, "first-run");
    assertThat(first.definition().inputs()).extracting(Entry::path).containsExactly("src/a");
    assertThat(first.effects().outputs())
        .extracting(Entry::path)
        .containsExactly("listed", "target/gen/a");
    project.write("unrelated", "x").sh("touch src/a");
    project.expect(UP_TO_DATE);
    project.sh("rm -r target");
    project.expect(FROM_CACHE, "output-changed target");
    assertThat(project.console.output()).isEqualTo("done\n");
    assertThat(project.read("target/gen/a")).isEqualTo("1");
    project.expect(UP_TO_DATE);
    project.write("src/a", "2").expect(EXECUTED, "input-changed src/a");
    project.write("src/b", "").expect(EXECUTED, "listing-changed src/");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "rm -rf target/gen; mkdir -p target/gen; cp src/a target/gen/a",
        "mkdir -p target/t$$; cp src/a target/t$$/a; rm -rf target/gen; mv target/t$$ target/gen",
        "mkdir -p target/gen; cat src/a > target/gen/a",
        "mkdir -p target/gen; : > target/gen/a; cat src/a >> target/gen/a",
        "mkdir -p target/gen; rm -f target/gen/a; cp src/a $TMPDIR/t; mv $TMPDIR/t target/gen/a",
        "t=$(mktemp -p /tmp); cp src/a $t; mkdir -p target/gen; cat $t > target/gen/a; rm $t",
        "rm -rf target; mkdir target; cp -a src target/gen"
      })
  void whatItReplacesUnseenIsNoDependency(String script) {
    Project project = step(script);
    project.expect(EXECUTED);
    project.expect(UP_TO_DATE);
    project.write("src/a", "2").sh("touch -d 2020-01-01 src/a");
    project.expect(EXECUTED, "input-changed src/a");
    project.expect(UP_TO_DATE);
    project.sh("rm -r target");
    project.expect(FROM_CACHE);
    assertThat(project.read("target/gen/a")).isEqualTo("2");
    project.write("src/a", "1").expect(FROM_CACHE);
    assertThat(project.read("target/gen/a")).isEqualTo("1");
  }

  @Test
  void workThatWasSkippedForAStampIsDoneAfterAClean() {
    Project project =
        step("mkdir -p target; [ -e target/stamp ] || cp src/a target/big; echo > target/stamp")
            .write("target/stamp", "")
            .write("target/big", "1");
    project.expect(EXECUTED);
    project.sh("rm -r target");
    project.expect(EXECUTED);
    assertThat(project.read("target/big")).isEqualTo("1");
    project.sh("rm -r target");
    project.expect(FROM_CACHE);
  }

  @Test
  void aHitEmptiesWhatTheRunEmptied() {
    Project project = step("rm -rf dist; mkdir dist; cat src/a > dist/a");
    project.expect(EXECUTED);
    project.write("dist/old/stray", "").expect(FROM_CACHE, "listing-changed dist/");
    assertThat(project.sh("ls dist")).isEqualTo("a\n");
  }

  @Test
  void aProgramThatEmptiesADirectoryIsTrustedOnlyWithItsOwnOutputs() {
    Project project =
        step(
            "mkdir -p dist; find dist -mindepth 1 ! -name README -delete; mkdir dist/js; echo > dist/js/$(cat src/a).js");
    project.expect(EXECUTED);
    project.write("src/a", "2").expect(EXECUTED);
    project.write("src/a", "3").expect(EXECUTED);
    project.expect(UP_TO_DATE);
    project.write("src/a", "2").expect(FROM_CACHE);
    assertThat(project.sh("ls dist/js")).isEqualTo("2.js\n");
    project.write("dist/README", "mine").write("src/a", "3").expect(EXECUTED);
    assertThat(project.sh("ls dist").lines()).containsExactlyInAnyOrder("js", "README");
  }

  @Test
  void norWithThoseThatItsStoredRunNeverMet() {
    Project project = step("mkdir -p out; find out -name \"*.$L\" -delete; cat src/a > out/app.$L");
    project.set("L", "en").expect(EXECUTED);
    project.write("src/a", "2").expect(EXECUTED);
    project.sh("rm -r out");
    project.set("L", "de").expect(EXECUTED);
    project.set("L", "en").expect(EXECUTED);
    assertThat(project.sh("ls out")).isEqualTo("app.de\napp.en\n");
  }

  @Test
  void makeCompilesWhatChangedAndWhatWasTouched() {
    Needs.tool("make");
    Project project = step(MAKE).write("src/b", "1");
    project.expect(EXECUTED);
    project.expect(UP_TO_DATE);
    project.write("src/b", "2").expect(EXECUTED);
    assertThat(project.console.output()).isEqualTo("b.o\n");
    project.write("a.o", "edited").expect(EXECUTED);
    project.expect(UP_TO_DATE);
    project.sh("touch src/a");
    project.expect(EXECUTED, "time-changed src/a");
    assertThat(project.read("a.o")).isEqualTo("1");
    project.write("a.o", "edited").expect(EXECUTED);
    assertThat(project.read("a.o")).isEqualTo("edited");
  }

  @Test
  void makeMayGoByTheTimeOfADirectory() {
    Needs.tool("make");
    Project project = step("printf 'out: src\\n\\tcat src/* > $@' | make -rsf -");
    project.expect(EXECUTED);
    project.write("out", "edited").expect(EXECUTED);
    project.write("src/b", "2").expect(EXECUTED);
    assertThat(project.read("out")).isEqualTo("12");
  }

  @Test
  void aListingHoldsTheKindsOfItsNames() {
    Project project = step("find src -type f > out");
    project.expect(EXECUTED);
    project.sh("rm src/a; ln -s ../unrelated src/a");
    project.expect(EXECUTED, "listing-changed src/");
    assertThat(project.read("out")).isEmpty();
  }

  @Test
  void whatItReadsInADirectoryThatItMovedAsideCounts() {
    Project project = step("mv src aside; cat aside/a > out; mv aside src");
    assertThat(project.expect(EXECUTED).effects().outputs())
        .extracting(Entry::path)
        .containsExactly("out");
    project.expect(UP_TO_DATE);
    project.write("src/a", "2").expect(EXECUTED, "input-changed src/a");
    assertThat(project.read("out")).isEqualTo("2");
  }

  @Test
  void movingIntoADirectoryDoesNotMakeItsFilesOutputs() {
    Project project = step("mkdir new; echo > new/f; mv new src");
    assertThat(project.expect(EXECUTED).effects().outputs())
        .extracting(Entry::path)
        .containsExactly("src/new/f");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "cat target/extra/*.txt",
        "[ -d target/extra ] && cat target/extra/n.txt",
        "cat */*/*.txt",
        "find . -name '*.txt' -exec cat {} +"
      })
  void aFileThatIsAddedToADirectoryThatItMadeCounts(String reading) {
    Project project = step("{ " + reading + "; } > all 2>&- || true; mkdir -p target/extra");
    project.expect(EXECUTED);
    project.build();
    project.expect(UP_TO_DATE);
    project.write("target/extra/n.txt", "new").expect(EXECUTED);
    assertThat(project.read("all")).isEqualTo("new");
  }

  @Test
  void theBuildDirectoryCountsOnlyForAStepThatWouldGoIntoIt() {
    Project flat = step("ls > /dev/null; cat src/a > out");
    Project deep = step("find . -name '*.txt'");
    deep.id = "deep";
    flat.write("out", "").expect(EXECUTED);
    flat.sh("rm -r target");
    deep.expect(EXECUTED);
    deep.expect(UP_TO_DATE);
    flat.write("target/classes/n.txt", "").expect(UP_TO_DATE);
    deep.expect(EXECUTED, "listing-changed target/");
  }

  @ParameterizedTest
  @CsvSource({
    "mkdir dist, rm -rf dist; mkdir dist",
    "mv src .mvn, true",
    "mv src dist, rm -rf dist; mkdir dist"
  })
  void aScanShowsBesideADirectoryThatItWipesAndInAHiddenOne(String before, String first) {
    Project project = step(first + "; find . -name '*.txt' > all").write("all", "");
    project.sh(before);
    project.build();
    project.sh("rm -rf target");
    project.settings.put("sandbox.force", "true");
    project.expect(EXECUTED);
    project.settings.remove("sandbox.force");
    project.write("target/classes/n.txt", "").expect(EXECUTED);
    assertThat(project.read("all")).isEqualTo("./target/classes/n.txt\n");
  }

  @Test
  void aHitWritesThroughNoLinkThatTheRunDidNotMeet() {
    Project project =
        step("cat src/a > web/index").write("web/index", "").write("hand/index", "mine");
    project.expect(EXECUTED);
    project.sh("rm -r web; ln -s hand web");
    project.expect(EXECUTED);
    project.sh("rm web; mkdir web; ln unrelated web/index");
    project.expect(EXECUTED);
    assertThat(project.read("unrelated")).isEqualTo("1");
  }

  @Test
  void aHitDeletesAndRenamesAsTheRunDid() {
    Project project = step("rm -f junk; [ ! -e src/a ] || mv src/a moved").write("junk", "");
    project.expect(EXECUTED);
    project.write("junk", "other").write("src/a", "1").sh("rm moved");
    project.expect(FROM_CACHE);
    assertThat(project.sh("ls junk src/a moved 2>&- || true")).isEqualTo("moved\n");
  }

  @Test
  void itsOutputFileAndItsWorkingDirectoryComeBack() {
    Project project = step("cat ../../src/a");
    project.workingDirectory = "target/work";
    project.outputFile = "target/logs/out.txt";
    project.expect(EXECUTED);
    project.expect(UP_TO_DATE);
    project.sh("rm -r target");
    project.expect(FROM_CACHE);
    assertThat(project.read("target/logs/out.txt")).isEqualTo("1");
    assertThat(project.path("target/work")).isDirectory();
  }

  @Test
  void whatRmRefusesIsNotTakenForRemoved() {
    Project project = step("mkdir -p out; rm -rf out/* out/.* 2>&- || true; cat src/a > out/a");
    project.expect(EXECUTED);
    project.build();
    project.expect(UP_TO_DATE);
    project.write("src/a", "2").sh("rm -r out");
    project.expect(EXECUTED);
    project.sh("rm -r out");
    project.expect(FROM_CACHE);
    assertThat(project.read("out/a") + project.read("src/a")).isEqualTo("22");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "dist: value\n\tmkdir -p dist; cat value > dist/a; touch dist",
        "include value\nstamp: value\n\tmkdir -p dist; echo V=$(V) > dist/a; touch stamp"
      })
  void aRunInWhichMakeDidNothingIsNotRestoredAfterARevert(String makefile) {
    Needs.tool("make");
    Project project = step("make -s").write("Makefile", makefile);
    for (String value : List.of("V=1\n", "V=2\n", "V=1\n")) {
      project.write("value", value).build();
      project.build();
      assertThat(project.read("dist/a")).isEqualTo(value);
    }
    project.write("dist/a", "edited").build();
    project.sh("sleep 0.02; touch value");
    project.expect(EXECUTED);
    assertThat(project.read("dist/a")).isEqualTo("V=1\n");
  }

  @Test
  void aScanWouldHaveGoneIntoAnyBuildDirectory() {
    Project other =
        step("find lib -name '*.jar' > target/jars")
            .write("lib/pom.xml", "")
            .write("target/jars", "");
    other.expect(EXECUTED);
    other.write("lib/target/lib.jar", "").expect(EXECUTED, "listing-changed lib/target/");
    other.sh("rm -r lib target");
    Project glob = step("echo */r.txt");
    glob.expect(EXECUTED);
    glob.write("target/r.txt", "").expect(EXECUTED, "listing-changed target/");
  }

  @Test
  void makeGoesByTheTimeOfAFileWhoseModeTheStepHasSet() {
    Needs.tool("make");
    Project project = step("chmod +x src/a; " + MAKE).write("src/b", "1");
    project.expect(EXECUTED);
    project.write("a.o", "edited").expect(EXECUTED);
    project.expect(UP_TO_DATE);
    project.sh("touch src/a");
    project.expect(EXECUTED, "time-changed src/a");
    assertThat(project.read("a.o")).isEqualTo("1");
  }

  @Test
  void makingTheCheckoutsOwnDirectoryCostsNoHit() {
    Project project =
        new Project(temp).write("in", "one").inferred("mkdir -p .; [ -e out ] || cp in out");
    project.expect(EXECUTED);
    project.sh("rm out");

    project.expect(FROM_CACHE);
  }
}
