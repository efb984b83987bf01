package dev.buildsandbox.maven;

import static dev.buildsandbox.maven.UserProject.EXEC;
import static dev.buildsandbox.maven.UserProject.execution;
import static dev.buildsandbox.maven.UserProject.plugin;
import static dev.buildsandbox.maven.UserProject.pom;
import static dev.buildsandbox.maven.UserProject.shell;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.testing.Needs;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * An unedited build of a real tool leaves the same tree with sandbox.adopt.cache as without it, and
 * settles. -Deveryday.tools is a pattern for the tools to try, such as {@code .*} for all.
 */
@Tag("slow")
@Tag("release")
class EverydayToolsIT {
  @TempDir Path temp;

  static Stream<EverydayTool> tools() {
    return EverydayTool.ALL.stream()
        .filter(tool -> tool.name().matches(System.getProperty("everyday.tools", "make")));
  }

  @ParameterizedTest
  @MethodSource("tools")
  @Timeout(value = 20, unit = TimeUnit.MINUTES)
  void theTreeIsThatOfAPlainBuild(EverydayTool tool) throws Exception {
    tool.programs().forEach(Needs::tool);
    Map<String, List<String>> plain = new History(tool, false).play();
    new History(tool, true)
        .play()
        .forEach(
            (stage, tree) ->
                assertThat(tree).as(stage).containsExactlyInAnyOrderElementsOf(plain.get(stage)));
  }

  /** Both histories are played at one path, which many tools write into their outputs. */
  private final class History {
    private final EverydayTool tool;
    private final boolean isCached;
    private final UserProject project = new UserProject(temp, "app");
    private final Map<String, List<String>> trees = new LinkedHashMap<>();
    private String word = "first";

    History(EverydayTool tool, boolean isCached) {
      this.tool = tool;
      this.isCached = isCached;
      project.launcher = List.of("env", "--default-signal=INT", "setsid", project.launcher.get(0));
    }

    Map<String, List<String>> play() throws Exception {
      create();
      build("from clean");
      edit("second");
      build("after an edit");
      edit("third");
      tool.commands().forEach(project::sh);
      build("after a run by hand");
      edit("fourth");
      interrupt();
      build("after Ctrl-C");
      project.succeeds("clean");
      build("after clean");
      return trees;
    }

    private void create() {
      project.sh("find . -mindepth 1 -delete");
      tool.files().forEach(project::write);
      project.sh(tool.setUp());
      String[] executions =
          IntStream.range(0, tool.commands().size()).mapToObj(this::step).toArray(String[]::new);
      project.write("pom.xml", pom("app", "<packaging>pom</packaging>", plugin(EXEC, executions)));
      if (isCached) {
        project.extended("sandbox.adopt.cache=true");
      }
    }

    /** While the file "hold" is there, the last step does not end by itself. */
    private String step(int number) {
      String command = tool.commands().get(number);
      String held = "if [ -e ../hold ]; then : > ../started; %s; sleep 600; fi; %s";
      return execution(
          "step" + number,
          "initialize",
          "exec",
          shell(number + 1 < tool.commands().size() ? command : held.formatted(command, command)));
    }

    private void edit(String next) {
      project.write(tool.source(), project.read(tool.source()).replace(word, next));
      word = next;
    }

    /** As a terminal does it: SIGINT goes to Maven's whole process group. */
    private void interrupt() throws Exception {
      project.sh(": > ../hold");
      Process maven = project.start("initialize");
      while (maven.isAlive() && !Files.exists(temp.resolve("started"))) {
        Thread.sleep(10);
      }
      Thread.sleep(200);
      project.sh("bash -c 'kill -INT -" + maven.pid() + "'");
      assertThat(maven.waitFor()).isNotZero();
      project.sh("rm ../hold ../started");
    }

    private void build(String stage) {
      String log = project.succeeds("initialize");
      trees.put(stage, tree());
      for (int builds = 1; isCached && builds < tool.settlesBy() && !isSettled(log); builds++) {
        log = project.succeeds("initialize");
      }
      assertThat(!isCached || isSettled(log)).as(stage + "\n" + log).isTrue();
    }

    private boolean isSettled(String log) {
      return IntStream.range(0, tool.commands().size())
          .allMatch(number -> log.matches("(?s).*step" + number + ": (up-to-date|from-cache).*"));
    }

    /** Each line has a path, and then its mode, its content or where it leads. */
    private List<String> tree() {
      String walk = "find . -mindepth 1 \\( -path ./.mvn -o -path ./target/sandbox \\) -prune -o ";
      return project
          .sh(
              walk
                  + "-printf '%P\\t%M %l\\n'; "
                  + walk
                  + "-type f -exec cksum {} + | sed -E 's|^([0-9]+ [0-9]+) \\./(.*)|\\2\\t\\1|'")
          .lines()
          .filter(line -> !line.substring(0, line.indexOf('\t')).matches(tool.varying()))
          .filter(line -> !line.startsWith("target\t"))
          .toList();
    }
  }
}
