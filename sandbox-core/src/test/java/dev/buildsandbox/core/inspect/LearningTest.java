package dev.buildsandbox.core.inspect;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.testing.Needs;
import dev.buildsandbox.core.testing.Project;
import dev.buildsandbox.core.testing.RecordingConsole;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What learn prints is pasted, and has to go on working as the project grows. */
@Tag("slow")
class LearningTest {
  @TempDir Path temp;
  private String block;

  private Project shell(String script) {
    Project project = new Project(temp).traced();
    project.arguments = List.of("-ec", script);
    return project;
  }

  private Project paste(Project project) throws IOException {
    project.console = new RecordingConsole();
    Inspection.LEARN.apply(project.job());
    block = String.join("\n", project.console.infos);
    project.inputs = elements("input");
    project.outputs = elements("output");
    project.keepPaths = block.contains("\n<keepPaths>true");
    project.expect(EXECUTED);
    assertThat(project.console.warnings).as(block).isEmpty();
    project.expect(UP_TO_DATE);
    return project;
  }

  private List<String> elements(String name) {
    return Pattern.compile("(?m)^  <" + name + ">(.*)</")
        .matcher(block)
        .results()
        .map(found -> found.group(1))
        .toList();
  }

  @ParameterizedTest
  @CsvSource({"java,../gen.sh ../packages .", ".,gen.sh packages java"})
  void theOutputIsTheRootAndNotItsOnlyPackage(String directory, String arguments)
      throws IOException {
    Project project =
        shell("")
            .write(
                "gen.sh",
                "for p in $(cat $1); do mkdir -p $2/com/$p; echo > $2/com/$p/A.java; done")
            .write("packages", "one")
            .write("java/com/Hand.java", "");
    project.workingDirectory = directory;
    project.arguments = List.of(arguments.split(" "));
    assertThat(paste(project).outputs).containsExactly("java/");
    project.write("packages", "one two").expect(EXECUTED);
    assertThat(project.path("java/com/two/A.java")).exists();
  }

  @Test
  void anEarlierBundleThatTheToolLeavesAloneIsAnOutput() throws IOException {
    Project project =
        shell("mkdir dist 2>/dev/null || true; cmp -s src/a dist/bundle || cp src/a dist/bundle")
            .write("src/a", "1")
            .write("dist/bundle", "1");
    assertThat(paste(project).inputs).containsExactly("src/a");
    project.write("src/a", "2").expect(EXECUTED);
    assertThat(project.read("dist/bundle")).isEqualTo("2");
  }

  @Test
  void theTextSandboxAsksForNothingAndTheNetworkAndThePathAreNamed() throws IOException {
    try (ServerSocket server = new ServerSocket(0, 5, InetAddress.getLoopbackAddress())) {
      Project project =
          shell(
              "echo see /sandbox/docs | cat > target/out; bash -c 'echo > /dev/tcp/127.0.0.1/"
                  + server.getLocalPort()
                  + "'");
      Inspection.LEARN.apply(project.job());
      assertThat(String.join("\n", project.console.infos))
          .contains("\n<network>true</network>", "<passThrough>PATH</passThrough>")
          .doesNotContain("keepPaths");
    }
  }

  @Test
  void gitFindsASubmodulesRepository() {
    Project project =
        new Project(temp, "top/sub")
            .traced()
            .script("git -c safe.directory='*' describe --tags --dirty > target/out/a");
    project.sh(
        "git() { "
            + Needs.tool("git")
            + " -c user.name=a -c user.email=a@example.org \"$@\"; }; git init -q; git add src; git commit -qm a; git tag v1; cd ..; git init -q; git submodule -q add ./sub sub; git submodule -q absorbgitdirs");
    project.inputs = List.of(".git", "src");
    project.expect(EXECUTED);
    assertThat(project.read("target/out/a")).isEqualTo("v1\n");
  }

  @Test
  void aSearchPathTakesNewImportsAndNoOtherResources() throws IOException {
    Project project =
        shell("").write("res/a.proto", "syntax = 'proto3'; message A {}").write("res/logo.svg", "");
    project.executable = Needs.tool("protoc").toString();
    project.arguments = List.of("-I=res", "--descriptor_set_out=target/all.pb", "res/a.proto");
    paste(project).write("res/logo.svg", "new").write("res/more.txt", "").expect(UP_TO_DATE);
    project
        .write("res/deep/b.proto", "syntax = 'proto3'; message B {}")
        .write("res/a.proto", "syntax = 'proto3'; import 'deep/b.proto'; message A { B b = 1; }")
        .expect(EXECUTED);
  }

  @Test
  void theClassesOfWhatIsGeneratedAreNoInputs() throws IOException {
    Project project =
        shell("")
            .write(
                "tool/Gen.java",
                "package tool; class Gen { public static void main(String[] a) throws Exception { new java.io.File(a[0] + \"/made\").mkdirs(); new java.io.File(a[0] + \"/made/M.java\").createNewFile(); } }");
    project.sh(Needs.tool("javac") + " -d target/classes tool/Gen.java");
    project.executable = Needs.tool("java").toString();
    project.arguments = List.of("-cp", "target/classes", "tool.Gen", "target/generated");
    paste(project).write("target/classes/made/M.class", "").expect(UP_TO_DATE);
  }

  @Test
  void cmakesStateIsOneOutputThatAPlainRunCanUse() throws IOException {
    Needs.tool("cmake");
    String build = "cmake -S native -B target/cmake && cmake --build target/cmake";
    Project project =
        shell(build)
            .at(Level.NAMESPACE)
            .write("native/main.c", "int main() {}")
            .write(
                "native/CMakeLists.txt",
                "cmake_minimum_required(VERSION 3.10)\nproject(a C)\nadd_executable(a main.c)");
    project.set("PATH", System.getenv("PATH")).sh(build);
    assertThat(paste(project).outputs).containsExactly("target/cmake");
    project.write("native/main.c", "int main() { return 3; }").expect(EXECUTED);
    assertThat(project.sh(build + " >/dev/null; target/cmake/a || echo $?")).endsWith("3\n");
  }

  @Test
  void aRepositoryIsAnInputAsAWhole() throws IOException {
    Needs.tool("git");
    String commit =
        "git -c user.name=t -c user.email=t@example.com commit -q --allow-empty -m x; git tag ";
    Project project = shell("git describe --tags > target/version");
    project.sh("git init -q; " + commit + "v1");
    paste(project).sh(commit + "v2");
    project.expect(EXECUTED);
    assertThat(project.read("target/version")).isEqualTo("v2\n");
  }
}
