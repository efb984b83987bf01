package dev.buildsandbox.core.engine;

import static dev.buildsandbox.core.manifest.Outcome.FAILED;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.base.Platform;
import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A build in a process of its own, for tests that kill it, crowd it or starve it of space. */
final class Builder {
  private Builder() {}

  static Project project(Path base, String name) {
    Project project = new Project(base, name);
    project.executable = "cp";
    project.arguments = List.of("-R", "src/.", "gen");
    project.inputs = List.of("src");
    project.outputs = List.of("gen/");
    return project;
  }

  static void setInputs(Project project, int version, int files) {
    project.sh("rm -rf src");
    for (int i = version % 7; i < files; i++) {
      project.write("src/" + i % 5 + "/" + i, (version + ":" + i + "\n").repeat(200));
    }
    project.write("gen/hand.txt", "mine");
  }

  static void assertRight(Project project) {
    Manifest manifest = project.build();
    assertThat(manifest.outcome()).as(manifest.error()).isNotEqualTo(FAILED);
    assertThat(project.sh("diff -r src gen || true")).isEqualTo("Only in gen: hand.txt\n");
    assertThat(project.path(".sandbox/displaced")).doesNotExist();
  }

  static Process start(List<String> wrapper, String... arguments) throws IOException {
    return start(wrapper, Builder.class, arguments);
  }

  static Process start(List<String> wrapper, Class<?> main, String... arguments)
      throws IOException {
    List<String> line = new ArrayList<>(wrapper);
    line.addAll(
        List.of(
            System.getProperty("java.home") + "/bin/java",
            "-XX:TieredStopAtLevel=1",
            "-XX:+UseSerialGC",
            "-cp",
            System.getProperty("java.class.path"),
            main.getName()));
    line.addAll(List.of(arguments));
    return new ProcessBuilder(line).redirectErrorStream(true).start();
  }

  static void assertEndsWell(Process process) throws IOException, InterruptedException {
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
  }

  public static void main(String[] arguments) throws IOException {
    Path base = Path.of(arguments[1]);
    Project project = project(base, arguments[2]);
    switch (arguments[0]) {
      case "once" -> {
        // With the classes loaded, the time that is left goes to files.
        Project rehearsal = project(base.resolve("rehearsal"), "checkout");
        setInputs(rehearsal, (int) Platform.PID, 10);
        rehearsal.build();
        System.out.print('!');
        System.out.flush();
        assertThat(project.build().error()).isEmpty();
      }
      case "often" -> {
        for (int round = 0; round < 10; round++) {
          setInputs(project, (round + arguments[2].hashCode()) % 4, 20);
          assertRight(project);
        }
      }
      default -> starve(project.at(Level.DIRECTORY), base.resolve("ballast"));
    }
  }

  private static void starve(Project project, Path ballast) throws IOException {
    int failures = 0;
    for (int blocks = 0; blocks < 120; blocks += 3) {
      setInputs(project, blocks, 25);
      Files.write(
          ballast,
          new byte[(int) (Files.getFileStore(project.root).getUsableSpace() - blocks * 4096L)]);
      try {
        Manifest manifest = project.build();
        assertThat(manifest.error()).matches("(?s)|.*(No space left|disk is full|exit code 1).*");
        if (manifest.outcome() == FAILED) {
          failures++;
        } else {
          assertThat(project.sh("diff -r src gen || true")).isEqualTo("Only in gen: hand.txt\n");
        }
      } catch (UncheckedIOException noRoomForTheManifest) {
        failures++;
      }
      Files.delete(ballast);
      assertRight(project);
      assertThat(project.sh("find .. -name '.sandbox-tmp-*'")).isEmpty();
    }
    assertThat(failures).isBetween(5, 39);
  }
}
