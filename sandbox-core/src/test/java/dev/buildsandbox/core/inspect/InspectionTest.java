package dev.buildsandbox.core.inspect;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.buildsandbox.core.step.ImageSpec;
import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.testing.Needs;
import dev.buildsandbox.core.testing.Project;
import dev.buildsandbox.core.testing.RecordingConsole;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class InspectionTest {
  @TempDir Path temp;

  private static String apply(Inspection inspection, Project project) throws IOException {
    project.console = new RecordingConsole();
    inspection.apply(project.job());
    return String.join("\n", project.console.infos);
  }

  private static List<String> elements(String name, String text) {
    return Pattern.compile("(?m)^  <" + name + ">(.*)</")
        .matcher(text)
        .results()
        .map(found -> found.group(1))
        .toList();
  }

  @Test
  void learnSumsUpAThousandFilesAndLeavesTheWorkspaceAlone() throws IOException {
    Project project = new Project(temp).set("TITLE", "t").set("NOISE", "n");
    project.module = "app";
    for (int i = 0; i < 1000; i++) {
      project.write("app/assets/" + i % 10 + "/" + i + ".svg", "x");
    }
    project
        .write("api/a.proto", "")
        .write("api/deep/b.proto", "")
        .write("api/README", "")
        .write("app/unread.txt", "")
        .write("app/java/Hand.java", "")
        .write("app/names/only", "");
    project.arguments =
        List.of(
            "-ec",
            "cp -R assets target/site; echo $TITLE | cat - $(find ../api -name '*.proto') > java/Gen.java; ls names");
    String before = project.sh("find . -printf '%p %T@\\n'");
    String block = apply(Inspection.LEARN, project);
    assertThat(project.sh("find . -printf '%p %T@\\n'")).isEqualTo(before);
    project.inputs = elements("input", block);
    project.outputs = elements("output", block);
    assertThat(project.inputs).containsExactly("../api/**/*.proto", "assets", "names");
    assertThat(project.outputs).containsExactly("java/Gen.java", "target/site");
    assertThat(elements("allow", block)).containsExactly("TITLE");
    project.rules("allow TITLE").expect(EXECUTED);
    project.expect(UP_TO_DATE);
  }

  @Test
  void learnSaysWhenItCouldNotSeeSingleVariables() throws IOException {
    Project project = new Project(temp).set("API_TOKEN", "t").set("NOISE", "n");
    project.executable = Needs.tool("bash").toString();
    project.arguments = List.of("-c", "env > /dev/null; echo ${#API_TOKEN} > out");
    assertThat(apply(Inspection.LEARN, project))
        .contains("<secret>API_TOKEN</secret>", "was incomplete")
        .doesNotContain("NOISE");
  }

  @Test
  void explainNamesEveryDifferenceFromAnotherMachine() throws IOException {
    Project there =
        new Project(temp, "there")
            .observed()
            .script("echo $A > target/out/a")
            .rules("allow A|B|C")
            .set("A", "1")
            .set("B", "1")
            .write("src/gone", "");
    there.expect(EXECUTED);
    Project here =
        new Project(temp, "here")
            .script("echo $A > target/out/a")
            .rules("allow A|B|C")
            .set("A", "1")
            .set("B", "2")
            .write("src/gone", "");
    here.settings.put("sandbox.against", there.path("target/sandbox/step.json").toString());
    assertThat(apply(Inspection.EXPLAIN, here))
        .contains("would be restored from the cache", "nothing that counts differs");
    here.set("A", "2").set("C", "").write("src/in.txt", "\r\n").sh("rm src/gone");
    here.network = true;
    assertThat(
            apply(Inspection.EXPLAIN, here)
                .lines()
                .filter(line -> line.startsWith("  "))
                .map(line -> line.strip().replaceFirst("  .*", "")))
        .containsExactly(
            "first run",
            "setting network changed",
            "variable A changed",
            "variable C was added",
            "input src/in.txt changed",
            "input src/gone was removed",
            "WHAT",
            "setting network",
            "variable A",
            "variable C",
            "input src/gone",
            "input src/in.txt");
    assertThat(here.commandsRun()).isEqualTo(1);
  }

  @Test
  void auditNamesFilesThatDifferOrAppear() {
    Project project =
        new Project(temp)
            .script("cd target/out; date +%s > time; echo same > steady; touch $(date +%s).name");
    assertThatThrownBy(() -> apply(Inspection.AUDIT, project))
        .hasMessageContainingAll(
            "target/out/time: first at byte", "only in the first run", "only in the second run")
        .hasMessageNotContaining("steady");
    assertThat(project.commandsRun()).isEqualTo(2);
    assertThat(project.home().resolve("cache/results")).doesNotExist();
  }

  @Test
  void aShellsChangesToAnImageAreNotKept() throws IOException {
    Project project = new Project(temp).at(Level.NAMESPACE).script("true");
    project.sh("mkdir -p ../root/bin; cp " + Needs.staticBusybox() + " ../root/bin/sh");
    project.image = new ImageSpec(temp + "/root", null, List.of());
    project.settings.put(
        "sandbox.command",
        "echo /bin/*; echo > /bin/added; echo /bin/*; echo changed > src/in.txt");
    for (int i = 0; i < 2; i++) {
      apply(Inspection.SHELL, project);
      assertThat(project.console.output()).isEqualTo("/bin/sh\n/bin/added /bin/sh\n");
    }
    assertThat(project.read("src/in.txt")).isEqualTo("one\n");
  }
}
