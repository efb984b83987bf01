package dev.buildsandbox.core.engine;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.FROM_CACHE;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.testing.OutsideTmp;
import dev.buildsandbox.core.testing.Project;
import dev.buildsandbox.core.testing.Shell;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A receipt spares the full check, and never outlives the verdict that it stands for. */
class ReceiptTest {
  @TempDir Path temp;

  @TempDir(factory = OutsideTmp.class)
  Path host;

  /** Anything that changes in a directory above, as other tests do, puts a receipt off. */
  private static Project confirmedByReceipt(Project project) {
    project.expect(EXECUTED);
    Shell.await("a receipt", () -> project.expect(UP_TO_DATE) != null && project.wasVouchedFor);
    return project;
  }

  private Project project(boolean declared) {
    Shell.run(host, "echo 1 > data; mkdir -p listed");
    String script =
        "mkdir -p target/out; { find src -type f | sort | xargs cat; cat "
            + host
            + "/data; ls "
            + host
            + "/listed; [ ! -e "
            + host
            + "/gone ] || echo back; echo $WANTED; } > target/out/a";
    Project project =
        new Project(temp, "checkout-" + declared).write("src/deep/in.txt", "1").set("WANTED", "1");
    return declared
        ? project.traced().script(script).rules("allow WANTED")
        : project.inferred(script);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "echo 2 > src/deep/in.txt",
        "echo > src/deep/new",
        "mv src/deep src/other",
        "rm target/out/a",
        "echo >> target/out/a",
        "echo 2 > $H/data",
        "echo > $H/listed/new",
        "echo > $H/gone",
        "chmod +x src/deep/in.txt"
      })
  void aChangeEndsIt(String change) {
    for (boolean declared : List.of(true, false)) {
      Shell.run(host, "rm -rf *");
      Project project = confirmedByReceipt(project(declared));
      project.sh("H=" + host + "; " + change);
      assertThat(project.build().outcome()).as("declared: " + declared).isIn(EXECUTED, FROM_CACHE);
    }
  }

  @Test
  void soDoAVariableAndADeclaration() {
    Project project = confirmedByReceipt(project(true));
    confirmedByReceipt(project.set("WANTED", "2")).excludes = List.of("src/deep");
    project.expect(EXECUTED);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"echo x >> verdict", "truncate -s 50 paths", "rm paths", "sed -i 1s/2/9/ verdict"})
  void aDamagedOneIsOnlyASlowBuild(String damage) {
    Project project = confirmedByReceipt(project(true));
    Shell.run(project.home(), "cd actions/*/receipt; " + damage);
    project.expect(UP_TO_DATE);
    assertThat(project.wasVouchedFor).isFalse();
    assertThat(project.console.warnings).isEmpty();
  }

  /** An earlier step copies the file in every build, as Maven does a resource. */
  @Test
  void aFileThatEachBuildWritesCountsByItsContent() {
    Project copier = new Project(temp).write("resource", "1");
    copier.id = "copy";
    copier.arguments = List.of("-c", "sleep 0.02; cp resource copied; sleep 0.02");
    Project reader = new Project(temp).inferred("cat copied > out");
    Project.together(copier, reader);
    Shell.await(
        "a receipt", () -> Project.together(copier, reader) != null && reader.wasVouchedFor);

    copier.write("resource", "2");
    assertThat(Project.together(copier, reader).get(1).outcome()).isEqualTo(EXECUTED);
  }

  @Test
  void aFactAboutTheMachineIsAskedForAgain() throws IOException {
    Project project = confirmedByReceipt(new Project(temp).inferred("nproc > out"));
    Path verdict = Path.of(Shell.run(project.home(), "realpath actions/*/receipt/verdict").strip());
    Receipt receipt = Receipt.FORMAT.readIfIntact(verdict, Receipt::parse);
    assertThat(receipt.answers()).containsKey("${machine}/processors");

    receipt.answers().put("${machine}/processors", "link 1000 of 1000");
    Receipt.FORMAT.write(verdict, receipt::print);
    project.expect(UP_TO_DATE);
    assertThat(project.wasVouchedFor).isFalse();
  }

  @Test
  void itGivesTheSameWarnings() {
    Project project = project(true);
    project.inputs = List.of("src", "nothing/*.txt");
    assertThat(confirmedByReceipt(project).console.warnings)
        .singleElement()
        .asString()
        .contains("matches no file");
  }

  @Test
  void itsOutputsAreStillClaimed() {
    Project first = confirmedByReceipt(project(true));
    Project second = new Project(temp, "checkout-true").script("echo other > target/out/a");
    second.id = "second";
    assertThat(Project.together(first, second).get(1).error())
        .contains("and so does test:app:step");
  }
}
