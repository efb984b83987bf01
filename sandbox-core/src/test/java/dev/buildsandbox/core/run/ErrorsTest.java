package dev.buildsandbox.core.run;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.FAILED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.manifest.ManifestFiles;
import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.testing.Needs;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** An error names the cause and the fix. */
class ErrorsTest {
  @TempDir Path temp;
  private Project project;

  @BeforeEach
  void create() {
    project = new Project(temp).script("true");
  }

  @Test
  void aMissingInputIsAnErrorAndAnEmptyGlobAWarning() {
    project.inputs = List.of("src", "proto/*.proto");
    project.expect(EXECUTED);
    assertThat(project.console.warnings)
        .containsExactly("the input proto/*.proto matches no file.");
    project.inputs = List.of("src/absent.txt");
    assertThat(project.failure()).contains("the input src/absent.txt does not exist", "<inputs>");
    assertThat(project.commandsRun()).isEqualTo(1);
  }

  @Test
  void aMissingProgram() {
    project.tools = List.of("no-such-helper");
    assertThat(project.failure()).contains("the tool no-such-helper is not on the PATH");
    project.executable = "no-such-tool";
    assertThat(project.failure()).contains("the executable no-such-tool is not on the PATH");
  }

  @Test
  void aMissingOutput() {
    project.outputs = List.of("target/a.txt");
    assertThat(project.script("echo > target/b.txt").failure())
        .contains("did not produce the output target/a.txt", "It wrote target/b.txt");
  }

  @Test
  void aPathThatLeavesTheWorkspace() {
    project.outputs = List.of("../out");
    assertThatThrownBy(project::job).hasMessageContaining("the output ../out leaves the workspace");
    project.outputs = List.of();
    project.inputs = List.of("../in");
    assertThatThrownBy(project::job).hasMessageContaining("sandbox.workspace");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      '#!/bin/sh\\r\\ntrue'        | 755 | CRLF line ends
      '#!/bin/sh\\ntrue'           | 644 | lacks its executable bit
      '#!/no/such/shell\\n'        | 755 | interpreter /no/such/shell
      '#!/usr/bin/env no-such\\n'  | 755 | interpreter no-such
      'not\\0a program'            | 755 | not a program for this machine
      """)
  void aScriptThatCannotStart(String content, String mode, String cause) {
    project.observed().sh("printf '" + content + "' > run.sh; chmod " + mode + " run.sh");
    project.executable = "./run.sh";
    assertThat(project.failure()).contains("run.sh", cause);
  }

  @ParameterizedTest
  @EnumSource(
      value = Level.class,
      names = {"NAMESPACE", "LANDLOCK", "DIRECTORY"})
  void anUndeclaredFile(Level level) {
    project
        .at(level)
        .write("conf/my settings.ini", "")
        .write("conf/b.ini", "")
        .script("cat \"$PWD/conf/my settings.ini\" conf/b*.ini || cat conf/$(echo b).ini");
    assertThat(project.failure())
        .contains(
            "exit code 1.", "<input>conf/my settings.ini</input>", "<input>conf/b.ini</input>");
  }

  @Test
  void anUndeclaredHeaderBesideItsSource() {
    Needs.tool("gcc");
    project.write("src/a.c", "#include \"a.h\"").write("src/a.h", "").script("gcc -c src/a.c");
    project.inputs = List.of("src/*.c");
    assertThat(project.failure()).contains("<input>src/a.h</input>");
  }

  @Test
  void aHiddenVariable() {
    project
        .set("API_URL", "x")
        .set("NPM_TOKEN", "y")
        .set("UNRELATED", "z")
        .script("test -n \"$API_URL${NPM_TOKEN}\"");
    assertThat(project.failure())
        .contains("<allow>API_URL</allow>", "<secret>NPM_TOKEN</secret>")
        .doesNotContain("UNRELATED");
  }

  @Test
  void aFailureHasAManifestToo() {
    project.script("exit 4").expect(FAILED);
    Manifest written = ManifestFiles.read(project.path("target/sandbox/step.json"));
    assertThat(written.effects().exitCode()).isEqualTo(4);
    assertThat(written.definition().inputs()).hasSize(1);
  }

  @Test
  void anOutputThatHoldsTheSandboxsPathGetsAHint() {
    project.script("echo \"source: $PWD/src\" > target/out/a").expect(EXECUTED);
    assertThat(project.console.infos)
        .singleElement()
        .asString()
        .contains("target/out/a", "<keepPaths>");
  }

  @Test
  void anUnusableHomeCostsOneWarningAndTheCache() throws IOException {
    project.write("../file", "").settings.put("sandbox.home", temp.resolve("file/home").toString());
    project.expect(EXECUTED);
    project.expect(EXECUTED, "not-cacheable sandbox.home is unusable");
    assertThat(project.console.warnings)
        .singleElement()
        .asString()
        .contains("sandbox.home cannot be used");
    Directories.delete(project.job().build().home().sandboxes().resolve(project.step().slot()));
  }
}
