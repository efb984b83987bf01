package dev.buildsandbox.maven;

import static dev.buildsandbox.core.manifest.Outcome.FAILED;
import static dev.buildsandbox.maven.UserProject.SANDBOX;
import static dev.buildsandbox.maven.UserProject.execution;
import static dev.buildsandbox.maven.UserProject.plugin;
import static dev.buildsandbox.maven.UserProject.pom;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.manifest.ManifestFiles;
import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.testing.Needs;
import dev.buildsandbox.core.testing.Project;
import dev.buildsandbox.core.testing.Servers;
import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A mistake in a POM gets the step, the cause and the fix, and no stack trace. */
class MistakesIT {
  private static final String RUN = "<executable>true</executable>";
  private static final Map<String, String> MISTAKES =
      Map.ofEntries(
          Map.entry(
              RUN + "<inputs><input>absent.txt</input></inputs>",
              "the input absent.txt does not exist"),
          Map.entry(
              RUN + "<inputs><input>${unset}</input></inputs>", "<inputs> has an empty entry"),
          Map.entry(
              RUN + "<outputs><output>../../away</output></outputs>",
              "the output ../../away leaves the workspace"),
          Map.entry(
              RUN + "<environment><allow>*_KEY</allow></environment>",
              "<allow> holds '*_KEY', which is not a Java regular expression"),
          Map.entry(
              RUN + "<environment><alow>A</alow></environment>",
              "unknown environment rule 'alow'. Did you mean 'allow'?"),
          Map.entry(
              RUN + "<environment><base>strikt</base></environment>",
              "unknown <base> 'strikt'. Did you mean 'strict'?"),
          Map.entry(
              RUN + "<environment><set>A=${env.NOT_SET}</set></environment>",
              "a <set> rule uses ${env.NOT_SET}, which is not set"),
          Map.entry(
              RUN + "<input>pom.xml</input>", "unknown parameter 'input'. Did you mean 'inputs'?"),
          Map.entry(
              RUN + "<inputs/><isolation>namespaces</isolation>",
              "unknown value of <isolation> 'namespaces'"),
          Map.entry(RUN + "<inputs/><network>yes</network>", "unknown value of <network> 'yes'"),
          Map.entry(
              RUN + "<inputs/><async>true</async>", "<async> cannot be combined with <inputs>"),
          Map.entry(
              RUN + "<inputs/><image><source>https://example.invalid/a.tar</source></image>",
              "an image from a URL needs its checksum"),
          Map.entry(RUN + "<timeout>5s</timeout>", "<timeout> holds '5s'"),
          Map.entry(RUN + "<commandlineArgs>it's</commandlineArgs>", "<commandlineArgs> opens a '"),
          Map.entry("", "there is nothing to run"));
  @TempDir Path temp;

  @Test
  void eachIsNamed() {
    UserProject project = new UserProject(temp, "project");
    Map<String, String> expected = new LinkedHashMap<>();
    MISTAKES.forEach(
        (configuration, message) ->
            expected.put(
                plugin(SANDBOX, execution("step", "validate", "exec", configuration)), message));
    expected.put(
        plugin(
            SANDBOX + "<configuration><environment><allow>A</allow></environment></configuration>",
            execution(
                "step", "validate", "exec", RUN + "<environment><allow>B</allow></environment>")),
        "<environment> is set on the plugin and on this execution");
    List<String> plugins = List.copyOf(expected.keySet());
    for (int i = 0; i < plugins.size(); i++) {
      project.write(
          "m" + i + "/pom.xml", pom("m" + i, "<packaging>pom</packaging>", plugins.get(i)));
    }
    project.write(
        "pom.xml",
        pom(
            "root",
            "<packaging>pom</packaging><modules>"
                + IntStream.range(0, plugins.size())
                    .mapToObj(i -> "<module>m" + i + "</module>")
                    .collect(Collectors.joining())
                + "</modules>",
            ""));

    String log = project.fails("validate", "--fail-at-end");

    assertThat(log).doesNotContain("\tat ");
    for (int i = 0; i < plugins.size(); i++) {
      assertThat(log).contains("on project m" + i + ": step: " + expected.get(plugins.get(i)));
      assertThat(
              ManifestFiles.read(project.root.resolve("m" + i + "/target/sandbox/step.json"))
                  .outcome())
          .isEqualTo(FAILED);
    }
    assertThat(project.fails("validate", "-Dsandbox.isolaton=none"))
        .contains("'sandbox.isolaton'. Did you mean 'sandbox.isolation'?");
  }

  @Test
  void aPasswordThatCannotBeDecryptedHasMavensReason() throws IOException {
    UserProject project =
        new UserProject(temp, "undecryptable")
            .write("src/a", "")
            .action(
                UserProject.shell("true")
                    + "<inputs><input>src</input></inputs><cache>true</cache>");
    project.write(
        "global.xml",
        "<settings><servers><server><id>cache</id><username>me</username><password>{COQLCE6DU6GtcS5P=}</password></server></servers></settings>");
    assertThat(
            project.fails(
                "validate",
                "-gs",
                "global.xml",
                "-Dsandbox.remote.serverId=cache",
                "-Dsandbox.remote.cache=http://127.0.0.1:" + Servers.freePort()))
        .containsIgnoringCase("decrypt");
  }

  @Test
  void anImageWithAnAccentedNameAsksForALocale() {
    new Project(temp, "probe").at(Level.NAMESPACE);
    UserProject project =
        new UserProject(temp, "accented")
            .write("root/café", "")
            .write("src/a", "")
            .action(
                UserProject.shell("true")
                    + "<inputs><input>src</input></inputs><image><source>root.tar.zst</source></image>");
    project.sh("tar -C root -cf - . | " + Needs.tool("zstd") + " > root.tar.zst; rm -r root");
    project.environment.put("LC_ALL", "C");
    assertThat(project.fails("validate")).contains("LC_ALL=C.UTF-8");
  }

  @Test
  void aListOfThePluginThatMavenDropsGetsAWarning() {
    UserProject project = new UserProject(temp, "project");
    String shared = SANDBOX + "<configuration><tools><tool>sh</tool></tools></configuration>";
    project.write(
        "pom.xml",
        pom(
            "app",
            "<packaging>pom</packaging>",
            plugin(
                shared,
                execution("dropped", "validate", "exec", RUN + "<tools><tool>cat</tool></tools>"),
                execution("inherited", "validate", "exec", RUN),
                execution(
                    "added",
                    "validate",
                    "exec",
                    RUN + "<tools combine.children='append'><tool>cat</tool></tools>"))));

    assertThat(project.succeeds("validate"))
        .contains("dropped: <tools> is set on the plugin and on this execution")
        .containsOnlyOnce("is set on the plugin");
  }
}
