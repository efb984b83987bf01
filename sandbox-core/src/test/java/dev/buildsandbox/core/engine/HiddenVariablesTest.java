package dev.buildsandbox.core.engine;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.env.Rule;
import dev.buildsandbox.core.process.EnvironmentScript;
import dev.buildsandbox.core.testing.Needs;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A variable that is hidden never changes a result in silence, and one that is incidental changes
 * none.
 */
class HiddenVariablesTest {
  @TempDir Path temp;

  private Project project(String script) {
    return new Project(temp).traced().observed().script(script);
  }

  @Test
  void theDateOfAReproducibleBuildGetsThrough() {
    Needs.tool("gcc");
    Project project =
        project("echo __DATE__ | gcc -E -P - > target/out/a").set("SOURCE_DATE_EPOCH", "0");
    project.expect(EXECUTED);
    assertThat(project.read("target/out/a")).contains("1970");
  }

  @Test
  void aToolsSettingIsNamedBehindAScriptAndOnAHitUntilItIsDenied() {
    Needs.tool("npm");
    Project project = project("npm config get registry > target/out/a");
    project.expect(EXECUTED);
    project.set("NPM_CONFIG_REGISTRY", "http://registry.example").expect(UP_TO_DATE);
    assertThat(project.console.warnings)
        .singleElement()
        .asString()
        .contains("<allow>NPM_CONFIG_REGISTRY</allow>");
    project.rules("deny NPM_.*").expect(UP_TO_DATE);
    assertThat(project.console.warnings).isEmpty();
  }

  @Test
  void soIsAnyOtherThatItAsksFor() {
    Project project =
        project("date +%Z; echo $THEME").set("TZ", "JST-9").set("THEME", "dark").set("OTHER", "");
    project.expect(EXECUTED);
    assertThat(project.console.messages())
        .contains("<allow>TZ</allow>", "<allow>THEME</allow>")
        .doesNotContain("OTHER");
  }

  @Test
  void aGlobWorksInEveryRule() {
    Project project =
        project("env | grep ^VITE_ | sort")
            .set("VITE_A", "a")
            .set("VITE_NOT_THIS", "n")
            .set("VITE_KEY_X", "0123456789")
            .rules("allow VITE_*", "deny VITE_NOT*", "secret VITE_KEY_*");
    project.expect(EXECUTED);
    assertThat(project.console.output()).isEqualTo("VITE_A=a\nVITE_KEY_X=***\n");
  }

  @Test
  void aTerminalAndAnOuterMakeCauseNoRerun() {
    Project project = project("").write("src/Makefile", "all:\n\t@echo \"[$$MAKEFLAGS]\"");
    project.executable = Needs.tool("make").toString();
    project.arguments = List.of("-f", "src/Makefile");
    project.build();
    for (String jobs : List.of("2", "3")) {
      assertThat(
              project
                  .set("LC_TERMINAL", jobs)
                  .set("MAKELEVEL", "1")
                  .set("MAKEFLAGS", " -j" + jobs + " --jobserver-auth=3,4")
                  .build()
                  .outcome())
          .isEqualTo(UP_TO_DATE);
    }
    project.set("MAKEFLAGS", "k -j2 --jobserver-auth=3,4").build();
    assertThat(project.console.output()).isEqualTo("[k]\n");
  }

  @ParameterizedTest
  @ValueSource(strings = {"hunter2", "long-password"})
  void aProxysPasswordIsASecret(String password) {
    Project project =
        project("echo $HTTPS_PROXY")
            .set("HTTPS_PROXY", "http://me:" + password + "@proxy.example:3128");
    project.expect(EXECUTED);
    assertThat(project.console.output()).contains("***@proxy.example").doesNotContain(password);
    assertThat(project.sh("grep -rl " + password + " . ../home || true")).isEmpty();
  }

  @Test
  void anEnvironmentScriptIsSourcedAsInATerminal() throws IOException {
    Needs.tool("bash");
    Project project =
        project("")
            .write("inner.sh", "export NESTED=same")
            .write(
                "env.sh",
"""
[[ $0 != "${BASH_SOURCE[0]}" ]] || exit 9
export SAME="same" NEW=new
. "$(dirname "$0")/inner.sh"
[ -f absent ] && export NEVER=1
""")
            .set("SAME", "same")
            .set("NESTED", "same")
            .set("OTHER", "o");
    assertThat(EnvironmentScript.run(project.path("env.sh"), temp, project.process))
        .map(rule -> ((Rule.Assign) rule).variable().name())
        .containsExactly("NESTED", "NEW", "SAME");
  }
}
