package dev.buildsandbox.core.replay;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.FAILED;
import static dev.buildsandbox.core.manifest.Outcome.FROM_CACHE;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.testing.Needs;
import dev.buildsandbox.core.testing.Project;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Real tools are up to date by the third build, also after a run by hand, and are restored after a
 * clean.
 */
@Tag("slow")
class EverydayToolsTest {
  @TempDir Path temp;

  static Stream<Arguments> tools() {
    return Stream.of(
        Arguments.of(
            "make",
            "make -s",
            "target/app",
            "app.c",
            Map.of(
                "app.c",
                "int main() { __builtin_puts(\"first\"); }",
                "Makefile",
                "target/app: app.c\n\tmkdir -p target; cc -MD -o $@ $<\n-include target/*.d")),
        Arguments.of(
            "cmake",
            "cmake -S . -B target/b; cmake --build target/b",
            "target/b/app",
            "app.c",
            Map.of(
                "app.c",
                "int main() { __builtin_puts(\"first\"); }",
                "CMakeLists.txt",
                "cmake_minimum_required(VERSION 3.10)\nproject(a C)\nadd_executable(app app.c)")),
        Arguments.of(
            "npm",
            "npm run --offline --no-update-notifier gen",
            "cat target/out",
            "gen.js",
            Map.of(
                "gen.js",
                "fs = require('fs'); fs.mkdirSync('target', {recursive: true}); fs.writeFileSync('target/out', 'first\\n')",
                "package.json",
                "{\"scripts\": {\"gen\": \"node gen.js\"}}")),
        Arguments.of(
            "cargo",
            "cargo build -q --offline",
            "target/debug/app",
            "src/main.rs",
            Map.of(
                "src/main.rs",
                "fn main() { println!(\"first\"); }",
                "Cargo.toml",
                "[package]\nname = \"app\"\nversion = \"0.1.0\"\nedition = \"2021\"")),
        Arguments.of(
            "go",
            "go build -o target/app .",
            "target/app",
            "main.go",
            Map.of(
                "main.go",
                "package main\nfunc main() { println(\"first\") }",
                "go.mod",
                "module app\ngo 1.19")));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("tools")
  void itSettles(
      String tool, String command, String show, String source, Map<String, String> files) {
    Needs.that(
        Files.isExecutable(Path.of("/usr/bin", tool))
            || Files.isExecutable(Path.of("/usr/local/bin", tool)),
        tool + " of the system's");
    Project project = new Project(temp).inferred(command);
    files.forEach(project::write);
    settle(project);
    project.write(source, files.get(source).replace("first", "second"));
    project.sh(
        "export HOME="
            + project.userHome
            + " PATH=/usr/local/bin:/usr/bin:/bin; unset CARGO_HOME; "
            + command);
    settle(project);
    project.write(source, files.get(source).replace("first", "third"));
    settle(project);
    assertThat(project.sh(show)).isEqualTo("third\n");
    project.sh("rm -r target");
    project.expect(EXECUTED);
    project.sh("rm -r target");
    project.expect(FROM_CACHE);
    assertThat(project.sh(show)).isEqualTo("third\n");
  }

  @Test
  void anInstallThatWritesTheSameLockFileIsUpToDate() {
    Needs.tool("npm");
    Project project =
        new Project(temp)
            .inferred("npm install --offline --no-audit --no-update-notifier")
            .write("package.json", "{\"dependencies\": {\"dep\": \"file:dep\"}}")
            .write("dep/package.json", "{\"name\": \"dep\", \"version\": \"1.0.0\"}");
    settle(project);
    assertThat(project.path("node_modules/dep")).isSymbolicLink();
  }

  private static void settle(Project project) {
    project.expect(EXECUTED);
    assertThat(project.build().outcome()).isNotEqualTo(FAILED);
    project.expect(UP_TO_DATE);
  }
}
