package dev.buildsandbox.core.isolation;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.env.ProcessEnvironment;
import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.testing.Needs;
import dev.buildsandbox.core.testing.Project;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Everyday tools run with the default settings. */
@Tag("slow")
class RealToolsTest {
  @TempDir Path temp;

  static Stream<Arguments> tools() {
    return Stream.of(Level.NAMESPACE, Level.LANDLOCK)
        .flatMap(
            level ->
                Stream.of(
                        "gcc|src/main.c|-o|target/out/a",
                        "java|src/Main.java",
                        "node|-e|require('fs').writeFileSync('target/out/a', require('child_process').execSync('echo 1'))",
                        "python3|-c|import subprocess, tempfile; tempfile.mkdtemp(); subprocess.run(['touch', 'target/out/a'])",
                        "git|init|-q|target/out/a",
                        "tar|-xf|src/a.tar|-C|target/out",
                        "cmake|-P|src/build.cmake",
                        "rustc|src/main.rs|-o|target/out/a")
                    .map(line -> Arguments.of(level, line)));
  }

  @ParameterizedTest
  @MethodSource("tools")
  void runs(Level level, String line) {
    List<String> words = List.of(line.split("\\|", -1));
    Needs.tool(words.get(0));
    Project project = new Project(temp).at(level);
    project.process.putAll(ProcessEnvironment.read());
    project.process.keySet().removeIf(name -> name.startsWith("MAVEN_SANDBOX_"));
    project
        .write("src/main.c", "int main() {}")
        .write("src/main.rs", "fn main() {}")
        .write("a", "");
    project.write(
        "src/Main.java",
        "class Main { public static void main(String[] a) throws Exception { new java.io.File(\"target/out/a\").createNewFile(); } }");
    project.write(
        "src/CMakeLists.txt",
        "cmake_minimum_required(VERSION 3.10)\nproject(a C)\nadd_executable(a main.c)");
    project.write(
        "src/build.cmake",
        "execute_process(COMMAND cmake -S src -B build)\nexecute_process(COMMAND make -C build)\nfile(COPY build/a DESTINATION target/out)");
    project.sh("tar --owner=4321 -cf src/a.tar a");
    project.executable = words.get(0);
    project.arguments = words.subList(1, words.size());
    project.inputs = List.of("src");
    project.outputs = List.of("target/out/a");
    project.expect(EXECUTED);
    project.expect(UP_TO_DATE);
    assertThat(project.path("target/out/a")).exists();
  }
}
