package dev.buildsandbox.core.replay;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.FROM_CACHE;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.testing.Project;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A step without declarations runs until it shows no sign of having more to do. */
class SettlingTest {
  @TempDir Path temp;

  private Project step(String script) {
    return new Project(temp).inferred(script).write("src/a", "1").write("unrelated", "");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      value = {
        "sed -i s/1/2/ src/a#it changed src/a, which it had read",
        "chmod +x src/a#it changed src/a, which it had read",
        "cmp -s src/a out || cp src/a out#it made out, which it had tried to read",
        "ls src > /dev/null; echo > src/made#it added src/made to a directory that it had listed",
        "[ ! -e src/a ] || rm src/a#it removed src/a, which it had looked at"
      })
  void oneMoreRunSettlesIt(String script, String why) {
    Project project = step(script);
    project.expect(EXECUTED);
    assertThat(project.console.infos)
        .containsExactly(
            "it will run again in the next build in this checkout, because " + why + ".");
    project.expect(EXECUTED, "unsettled " + why);
    assertThat(project.console.infos).isEmpty();
    project.expect(UP_TO_DATE);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      value = {
        "ls d#rm -rf d; mv new d#it added d/f to a directory that it had listed",
        "ls d#rm -rf d; mv new d; cat d/f#it added d/f to a directory that it had listed",
        "ls d#mv d old; mv new d; rm -rf old#it added d/f to a directory that it had listed",
        "ls d/sub#rm -rf d; mv new d#it added d/sub/g to a directory that it had listed",
        "mkdir -p e; ls e#rm -rf e; mv new e#it added e/f to a directory that it had listed",
        "mkdir -p e; ls e#mv e old; mv new e; rm -rf old#it added e/f to a directory that it had listed",
        "[ -d e ] || mkdir e; ls e#rm -rf e; mv new e#it added e/f to a directory that it had listed",
        "cat d/f#rm -rf d; mv new d#it made d/f, which it had tried to read",
        "cat d/sub/g#rm -rf d; mv new d#it made d/sub/g, which it had tried to read"
      })
  void whatComesWithADirectoryIsASignToo(String look, String swap, String why) {
    Project project =
        step(look + " > seen || :; mkdir -p new/sub; echo 1 | tee new/f > new/sub/g; " + swap);
    project.sh("mkdir -p d/sub");
    project.expect(EXECUTED);
    project.expect(EXECUTED, "unsettled " + why);
    assertThat(project.read("seen")).isNotEmpty();
    project.expect(UP_TO_DATE);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "echo line >> log",
        "touch log; echo line >> log",
        "[ -e log ] || echo head > log; echo line >> log",
        "[ -d d ] || { mkdir d; : > d/log; }; echo line >> d/log",
        "n=$(cat count 2>&- || echo 0); echo $((n + 1)) > count",
        "mkdir -p migrations; touch migrations/$(ls migrations | wc -l)"
      })
  void oneThatAddsToItsResultsNeverSettles(String script) {
    Project project = step(script);
    for (int i = 0; i < 4; i++) {
      project.expect(EXECUTED);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "sed -i s/x/y/ src/a",
        "v=$(cat src/a); printf $v > src/a",
        "touch src/a stamp",
        "cp -al src linked",
        "cp -a src/. copy"
      })
  void theSameBytesAreNoChange(String script) {
    Project project = step(script);
    project.expect(EXECUTED);
    project.expect(UP_TO_DATE);
  }

  @Test
  void aRestoredResultIsAsUnsettledAsItsRun() {
    Project project = step("mkdir -p target; echo line >> target/log");
    project.expect(EXECUTED);
    project.sh("rm -r target");
    project.expect(FROM_CACHE);
    project.expect(EXECUTED);
    assertThat(project.read("target/log")).isEqualTo("line\nline\n");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "node_modules/.cache/x",
        "web/node_modules/.vite",
        "src/__pycache__",
        "$HOME/.npm/_cacache",
        "$HOME/.cache/go-build",
        "$CCACHE_DIR",
        "state/mine",
        "src/.mine",
        "../elsewhere/mine"
      })
  void aToolsOwnCacheIsNeitherInputNorOutput(String cache) {
    Project project =
        step("ls src > out; mkdir -p "
                + cache
                + "; echo $$ >> "
                + cache
                + "/hits; cat "
                + cache
                + "/hits")
            .set("CCACHE_DIR", temp + "/ccache");
    project.toolCaches = List.of("state/mine/", "**/.mine", "../elsewhere/mine/**");
    assertThat(project.expect(EXECUTED).effects().outputs())
        .extracting(Entry::path)
        .noneMatch(path -> path.endsWith("hits"));
    project.sh("HOME=../user CCACHE_DIR=../ccache; echo >> " + cache + "/hits");
    project.expect(UP_TO_DATE);
  }

  @Test
  void aCheckoutThatLiesInACacheStillHasInputs() {
    Project project =
        new Project(temp, "user/.ccache/node_modules/.cache/checkout")
            .inferred("cat a > out")
            .write("a", "1");
    project.expect(EXECUTED);
    project.write("a", "2").expect(EXECUTED, "input-changed a");
  }

  @ParameterizedTest
  @CsvSource({
    ".,holds a module",
    "..,holds a module",
    "target,build directory",
    "*.tmp,is a glob",
    "**/,is a glob",
    "**/../x,is a glob"
  })
  void aCacheThatWouldHideTooMuchIsRefused(String typed, String problem) {
    Project project = step("true");
    project.toolCaches = List.of(typed);
    assertThatThrownBy(project::job).hasMessageContaining(problem);
  }
}
