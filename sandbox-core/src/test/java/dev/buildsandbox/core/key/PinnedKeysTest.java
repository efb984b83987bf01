package dev.buildsandbox.core.key;

import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.cache.LastRun;
import dev.buildsandbox.core.cache.RunMemory;
import dev.buildsandbox.core.manifest.Outcome;
import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * A key that changes costs every user the whole cache. What this machine adds to a key is left out
 * here.
 */
class PinnedKeysTest {
  private static final String SCRIPT =
      "mkdir -p target/out; ls src > target/out/names; [ -e src/absent ] || cat src/in.txt > target/out/copy; echo $WANTED $GITHUB_SHA >> target/out/copy";

  @TempDir Path temp;

  private Project project() {
    Project project =
        new Project(temp)
            .traced()
            .write("src/in.txt", "one\n")
            .set("WANTED", "yes")
            .set("UNUSED", "no")
            .set("GITHUB_SHA", "0123456789");
    project.arguments = List.of("-ec", SCRIPT);

    return project;
  }

  @Test
  void ofADeclaredStep() throws IOException {
    Project project = project().at(Level.DIRECTORY).rules("allow WANTED", "secret UNUSED");
    project.inputs = List.of("src");
    project.outputs = List.of("target/out/");
    project.successCodes = List.of(0, 3);

    assertThat(keyOf(project)).isEqualTo("2b34a297a260e7fb");
  }

  @Test
  void ofADeclaredStepInPlace() throws IOException {
    Project project = project().at(Level.NONE);
    project.inputs = List.of("src/*.txt");
    project.exclusiveOutputs = List.of("target/out/");

    assertThat(keyOf(project)).isEqualTo("4ad1766a76dd59ab");
  }

  @Test
  void ofAStepWithoutDeclarations() throws IOException {
    Project project = project();
    project.cache = true;
    project.network = true;
    project.toolCaches = List.of("**/.own-cache");

    assertThat(keyOf(project)).isEqualTo("56ea01717042f15f");
  }

  @Test
  void ofAStepThatCleansUpAndWritesItsOutputToAFile() throws IOException {
    Project project = project();
    project.cache = true;
    project.outputFile = "target/log";
    project.arguments = List.of("-ec", "rm -rf target/out; pwd > where; " + SCRIPT);

    assertThat(keyOf(project)).isEqualTo("83d3ef796e3a0b61");
  }

  private static String keyOf(Project project) throws IOException {
    project.expect(Outcome.EXECUTED);
    LastRun run = new RunMemory(project.job().memory()).lastRun().orElseThrow();
    Fingerprint whole = run.fingerprint();
    SortedMap<String, String> settings = new TreeMap<>(whole.settings());
    for (String ofMachine : List.of("platform", "user", "workspace")) {
      settings.replace(ofMachine, "");
    }
    run.state()
        .states()
        .keySet()
        .removeIf(
            dependency ->
                dependency.section() == Dependency.Section.VARIABLE
                    ? !dependency.name().matches("WANTED|UNUSED|GITHUB_SHA.*")
                    : !FileStates.isInWorkspace(dependency.name()));
    return run.state()
        .key(
            new Fingerprint(
                whole.command(), settings, whole.inputs(), new TreeMap<>(), whole.variables()))
        .abbreviated();
  }
}
