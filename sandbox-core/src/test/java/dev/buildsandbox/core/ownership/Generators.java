package dev.buildsandbox.core.ownership;

import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.testing.LinuxLevels;
import dev.buildsandbox.core.testing.Project;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;

/** The steps that the tests of outputs share. */
final class Generators {
  static final String GENERATE = "for f in src/in/*; do cp $f src/out/; done";

  /** Runs a test at each level. */
  @Retention(RetentionPolicy.RUNTIME)
  @ParameterizedTest
  @LinuxLevels
  @interface AtEveryLevel {}

  private Generators() {}

  /** Copies {@code src/in/a} and {@code src/in/b} to {@code src/out/}. */
  static Project generator(Path temp, Level level) {
    return action(temp, "checkout", level, "generate", GENERATE, "src/in", "src/out/")
        .write("src/in/a", "A\n")
        .write("src/in/b", "B\n");
  }

  static Project patcher(Path temp, Level level) {
    return action(
        temp,
        "checkout",
        level,
        "patch",
        "for f in src/out/*; do echo patched >> $f; done",
        "src/out",
        "src/out/");
  }

  static Project action(
      Path temp,
      String checkout,
      Level level,
      String id,
      String script,
      String input,
      String output) {
    Project project = new Project(temp, checkout).at(level);
    project.id = id;
    project.inputs = List.of(input);
    project.outputs = List.of(output);
    return project.script(script);
  }

  /** What git would give a colleague. */
  static Project cloneOf(Project origin, Level level) {
    Project clone =
        action(
            origin.base,
            "clone",
            level,
            origin.id,
            GENERATE,
            origin.inputs.get(0),
            origin.outputs.get(0));
    clone.arguments = origin.arguments;
    clone.sh("cp -R ../checkout/src .");
    return clone;
  }

  static String tree(Project project) {
    return project
        .sh("cd src/out; grep -r '' . | sort")
        .replace("./", "")
        .replace('\n', ' ')
        .strip();
  }

  static void assertQuiet(Project project) {
    assertThat(project.console.warnings).isEmpty();
    assertThat(project.console.notices).isEmpty();
    assertThat(project.path(".sandbox/displaced")).doesNotExist();
  }
}
