package dev.buildsandbox.core.run;

import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.testing.Needs;
import dev.buildsandbox.core.testing.OutsideTmp;
import dev.buildsandbox.core.testing.Project;
import dev.buildsandbox.core.testing.Shell;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Each hint is pasted, and then the build passes. */
class HintsTest {
  private static final Pattern LINE = Pattern.compile("(?m)^  (?:<\\w+>)??<(\\w+)>([^<]*)</");

  @TempDir Path temp;

  @TempDir(factory = OutsideTmp.class)
  Path host;

  private Project project(Level level, String script) {
    return new Project(temp).traced().at(level).script("H=" + host + "; " + script);
  }

  private static String python(String code) {
    Needs.that(Files.exists(Path.of("/usr/bin/python3")), "the system's python3");
    return "/usr/bin/python3 -c " + Words.shellWord(code);
  }

  private static <T> List<T> plus(List<T> list, T item) {
    return Stream.concat(list.stream(), Stream.of(item)).toList();
  }

  /** Returns the elements that were pasted, in their order. */
  private static List<String> paste(Project project) {
    String error = project.failure();
    List<String> pasted = new ArrayList<>();
    for (Matcher line = LINE.matcher(error); line.find(); ) {
      String text = line.group(2).replace("${user.home}", System.getProperty("user.home"));
      pasted.add(line.group(1) + " " + text);
      switch (line.group(1)) {
        case "input" -> project.inputs = plus(project.inputs, text);
        case "output" -> project.outputs = plus(project.outputs, text);
        case "tool" -> project.tools = plus(project.tools, text);
        case "path" -> project.writable = plus(project.writable, Path.of(text));
        case "device" -> project.devices = plus(project.devices, Path.of(text));
        case "isolation" -> project.levels = Set.of(Words.fromLabel(Level.class, text));
        case "network" -> project.network = true;
        case "keepPaths" -> project.keepPaths = true;
        default -> project.rules = plus(project.rules, line.group(1) + " " + text);
      }
    }
    assertThat(project.build().error()).as(error).isEmpty();
    return pasted;
  }

  @ParameterizedTest
  @EnumSource(names = {"NAMESPACE", "LANDLOCK"})
  void aFailureOfItsOwnGetsNoHint(Level level) {
    Needs.tool("bash");
    for (String script :
        List.of(
            python("open('nowhere.txt')"),
            "bash -c 'mkdir -p /usr/share target/x; echo Permission denied; exit 1'",
            Needs.tool("java") + " src/Fail.java")) {
      Project project =
          project(level, script)
              .write(
                  "src/Fail.java",
                  "class Fail { public static void main(String[] a) { System.exit(1); } }");
      assertThat(project.failure()).as(script).isEqualTo("exit code 1.");
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"NAMESPACE", "LANDLOCK"})
  void aRefusedWriteComesBeforeAHiddenVariable(Level level) {
    Project project =
        project(level, "[ -z \"$CI\" ] || echo in CI; echo > $H/file 2>&-").set("CI", "true");
    assertThat(paste(project)).containsExactly("path " + host, "allow CI");
  }

  @ParameterizedTest
  @EnumSource(names = {"NAMESPACE", "LANDLOCK"})
  void aWriteInTheWorkspaceNeedsAnOutput(Level level) {
    assertThat(paste(project(level, "echo new > cache/index").write("cache/index", "old")))
        .containsExactly("output cache/index");
  }

  @ParameterizedTest
  @EnumSource(names = {"NAMESPACE", "LANDLOCK"})
  void aRepositoryIsOneInput(Level level) {
    Needs.tool("git");
    Project project = project(level, "git rev-parse HEAD");
    project.sh(
        "git init -q; git -c user.name=t -c user.email=t@example.com commit -q --allow-empty -m x");
    assertThat(paste(project)).containsExactly("input .git");
  }

  @ParameterizedTest
  @EnumSource(names = {"NAMESPACE", "LANDLOCK"})
  void aScriptThatNamesTheWorkspaceNeedsItsPath(Level level) {
    Project project = project(level, ".venv/bin/tool");
    Needs.that(project.offers(Level.NAMESPACE), "the namespace level");
    project
        .write(".venv/bin/tool", "#!" + project.root + "/.venv/bin/sh\n")
        .sh("cp /bin/sh .venv/bin; chmod +x .venv/bin/*");
    project.inputs = List.of("src", ".venv");
    assertThat(paste(project)).containsExactly("keepPaths true");
  }

  @ParameterizedTest
  @EnumSource(names = {"NAMESPACE", "LANDLOCK"})
  void aMaskedFileIsATool(Level level) {
    Project project =
        project(level, "grep -q key " + temp + "/user/.npmrc").write("../user/.npmrc", "key");
    assertThat(paste(project)).containsExactly("tool " + project.userHome + "/.npmrc");
  }

  @ParameterizedTest
  @EnumSource(names = {"NAMESPACE", "LANDLOCK"})
  void theNetwork(Level level) throws IOException {
    try (ServerSocket server = new ServerSocket(0, 5, InetAddress.getLoopbackAddress())) {
      assertThat(
              paste(
                  project(
                      level,
                      python(
                              "import socket; socket.create_connection(('127.0.0.1', "
                                  + server.getLocalPort()
                                  + "))")
                          + " 2>&-")))
          .containsExactly("network true");
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"NAMESPACE", "LANDLOCK"})
  void aLibraryOnTheLoadersPath(Level level) {
    Shell.run(
        host,
        "echo 'int f() { return 0; }' | "
            + Needs.tool("gcc")
            + " -shared -xc - -o libf.so; echo 'int f(); int main() { return f(); }' | gcc -xc - -L. -lf -o tool");
    assertThat(paste(project(level, "$H/tool").set("LD_LIBRARY_PATH", host.toString())))
        .containsExactly("allow LD_LIBRARY_PATH");
  }

  @Test
  void rustupBehindAScript() {
    Shell.run(
        host,
        "mkdir -p .rustup; printf '#!/bin/sh\\ntest -d ${RUSTUP_HOME:-$HOME/.rustup}' > rustup; chmod +x rustup; ln -s rustup rustc");
    assertThat(paste(project(Level.NAMESPACE, "$H/rustc").set("HOME", host.toString())))
        .containsExactly("set RUSTUP_HOME=" + host + "/.rustup");
  }

  @Test
  void aToolWithASandboxOfItsOwn() {
    Needs.tool("unshare");
    assertThat(paste(project(Level.NAMESPACE, "unshare -U true")))
        .containsExactly("isolation directory");
  }

  @Test
  void whatLandlockLacks() {
    String server =
        "import socket; s = socket.create_server(('127.0.0.1', 0)); socket.create_connection(s.getsockname())";
    Map.of(
            python("import multiprocessing; multiprocessing.Pool(2).close()"),
            "path /dev/shm",
            python(server),
            "network true",
            python("import os; os.openpty()"),
            "isolation namespace",
            Needs.tool("java") + " src/Temp.java",
            "isolation namespace")
        .forEach(
            (script, line) -> {
              Project project =
                  project(Level.LANDLOCK, script)
                      .write(
                          "src/Temp.java",
                          "class Temp { public static void main(String[] a) throws Exception { java.io.File.createTempFile(\"abc\", null); } }");
              Needs.that(project.offers(Level.NAMESPACE), "the namespace level");
              assertThat(paste(project)).as(script).containsExactly(line);
            });
  }
}
