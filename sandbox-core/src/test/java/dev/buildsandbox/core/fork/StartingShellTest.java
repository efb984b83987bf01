package dev.buildsandbox.core.fork;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.env.ProcessEnvironment;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.testing.Needs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StartingShellTest {
  @TempDir Path temp;

  @ParameterizedTest
  @ValueSource(strings = {"dash", "bash", "busybox"})
  void theProgramGetsTheVariablesThatTheRealShellGivesIt(String name) throws IOException {
    Needs.linux();
    Path shell = Files.createSymbolicLink(temp.resolve("sh"), Needs.tool(name));
    Path env = Files.createSymbolicLink(temp.resolve("env"), Needs.tool("env"));
    Path real = Files.createDirectory(temp.resolve("a module"));
    Path link = Files.createSymbolicLink(temp.resolve("link"), real);
    for (Path directory : List.of(real, link, real.resolve("../link"))) {
      for (String entries :
          List.of(
              "",
              "app.mode=test;app-name=a;1ST=b;PLAIN=c d",
              "PWD=" + link + ";OLDPWD=/usr;SHLVL=3;_=/usr/bin/mvn",
              "PWD=/usr;OLDPWD=/missing",
              "PWD=.;PS1=a;PS4=b;MAIL=c;CDPATH=/usr",
              "IFS=x;OPTIND=7")) {
        Map<String, Value> given =
            new HashMap<>(ProcessEnvironment.parse(entries.replace(';', '\0')));
        List<String> script = List.of("-c", "cd '" + directory + "' && '" + env + "' -0");
        StartedProcess process =
            new StartedProcess(shell.toString(), script, given, directory, true, false);
        String shown = new String(process.start().getInputStream().readAllBytes(), ISO_8859_1);
        assertThat(
                new StartingShell(process).skipTo(directory, List.of(env.toString())).variables())
            .as(entries + " in " + directory)
            .containsKey("PWD")
            .isEqualTo(ProcessEnvironment.parse(shown));
      }
    }
  }
}
