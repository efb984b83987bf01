package dev.buildsandbox.core.engine;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.FAILED;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.testing.Needs;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A command that passes is not failed by a {@code sandbox.home} on a disk of 2 MB. */
@Tag("slow")
class FullHomeTest {
  private static final int MEGABYTE = 1024 * 1024;

  enum Case {
    LARGE_WRITES,
    FULL_FROM_THE_START,
    FILLED_BEFORE,
    FILLED_MEANWHILE,
    NO_MORE_FILES,
    DECLARED
  }

  @TempDir Path temp;

  @ParameterizedTest
  @EnumSource(Case.class)
  void theBuildPasses(Case which) throws Exception {
    new Project(temp, "probe").traced().at(Level.NAMESPACE);
    String disk = Files.createDirectory(temp.resolve("disk")).toString();
    List<String> mounting =
        List.of(
            Needs.tool("unshare").toString(),
            "-rm",
            "sh",
            "-c",
            "mount -t tmpfs -o size=2m,nr_inodes=1000 tmpfs \"$0\" && exec \"$@\"",
            disk);
    Builder.assertEndsWell(
        Builder.start(mounting, FullHomeTest.class, temp.toString(), which.name()));
  }

  public static void main(String[] arguments) throws IOException {
    Project project = new Project(Path.of(arguments[0]));
    Path ballast = project.base.resolve("disk/ballast");
    project.settings.put("sandbox.home", project.base.resolve("disk/home").toString());
    switch (Case.valueOf(arguments[1])) {
      case LARGE_WRITES -> writeMuch(project);
      case FULL_FROM_THE_START -> {
        leave(0, ballast);
        assertPassesUncached(project.inferred("echo done >out"));
        assertThat(project.read("out")).isEqualTo("done\n");
      }
      case FILLED_BEFORE -> fillBefore(project, ballast);
      case FILLED_MEANWHILE -> fillMeanwhile(project, ballast);
      case NO_MORE_FILES -> {
        project.inferred("echo done >out");
        project.sh("cd ../disk; touch $(seq 1000) 2>/dev/null || true");
        assertPassesUncached(project);
        project.id = "declared";
        assertPassesUncached(project.script("echo done >target/out/a"));
      }
      case DECLARED -> declare(project, ballast);
    }
  }

  private static void writeMuch(Project project) {
    assertPassesUncached(project.inferred("yes 1234567 | head -c 4194304"));
    assertThat(project.console.bytes.size()).isEqualTo(4 * MEGABYTE);
    project.sh("head -c 3000000 /dev/zero >big");
    assertPassesUncached(project.inferred("head -c 5 big >/dev/null; echo small >big"));
    project.inferred("head -c 4194304 /dev/zero >$TMPDIR/big; echo done >out").expect(EXECUTED);
    assertThat(project.console.warnings).isEmpty();
  }

  private static void fillBefore(Project project, Path ballast) throws IOException {
    project.inferred("cat in; cat in >out");
    for (int blocks = 0; blocks < 300; blocks += blocks < 12 ? 1 : 24) {
      project.write("in", blocks + "\n");
      leave(blocks, ballast);
      project.expect(EXECUTED);
      assertThat(project.console.warnings).hasSizeLessThan(2);
      assertRightNowAndLater(project, ballast, blocks + "\n");
    }
  }

  /** The command fills the disk, as another process might. That is then no write that counts. */
  private static void fillMeanwhile(Project project, Path ballast) throws IOException {
    String script =
        "cat /dev/zero >%1$s 2>/dev/null || truncate -s -$(($(cat in) * 4096)) %1$s; cat in; cat in >out; exit $(cat code)";
    project.inferred(script.formatted(ballast));
    project.writable = List.of(project.base.resolve("runs"), ballast);
    for (int blocks = 0; blocks < 24; blocks++) {
      project.write("in", blocks + "\n").write("code", "0").expect(EXECUTED);
      assertThat(project.console.warnings).hasSizeLessThan(2);
      assertThat(project.console.output()).isEqualTo(blocks + "\n");
      assertThat(project.read("out")).isEqualTo(blocks + "\n");
      Files.delete(ballast);
    }
    assertThat(project.write("in", "0").write("code", "3").failure()).startsWith("exit code 3.");
    Files.delete(ballast);
    assertThat(project.write("code", "0").expect(EXECUTED).effects().exitCode()).isZero();
    assertThat(project.console.warnings).singleElement().asString().contains("sandbox:gc");
  }

  private static void declare(Project project, Path ballast) throws IOException {
    project.script("cat src/in.txt >target/out/a").at(Level.DIRECTORY).expect(EXECUTED);
    Directories.delete(project.home().resolve("cache/results"));
    project.write("src/in.txt", "x".repeat(3 * MEGABYTE));
    assertPassesUncached(project);
    assertThat(project.path("target/out/a")).hasSize(3 * MEGABYTE);

    project.write("src/in.txt", "small").script("head -c 3145728 /dev/zero >target/out/b || true");
    assertThat(project.build().error()).isEmpty();
    assertThat(project.path("target/out/b")).hasSize(3 * MEGABYTE);

    leave(0, ballast);
    assertPassesUncached(project.script("echo whole >target/out/c"));
    assertThat(project.read("target/out/c")).isEqualTo("whole\n");
  }

  private static void assertPassesUncached(Project project) {
    project.expect(EXECUTED);
    assertThat(project.console.warnings)
        .singleElement()
        .asString()
        .contains("sandbox.home", "sandbox:gc");
    assertThat(project.home().resolve("cache/results")).doesNotExist();
  }

  private static void assertRightNowAndLater(Project project, Path ballast, String text)
      throws IOException {
    assertThat(project.console.output()).isEqualTo(text);
    assertThat(project.read("out")).isEqualTo(text);
    Files.delete(ballast);
    project.sh("rm out");
    Manifest next = project.build();
    assertThat(next.outcome()).as(next.error()).isNotEqualTo(FAILED);
    assertThat(project.console.output()).isEqualTo(text);
    assertThat(project.read("out")).isEqualTo(text);
  }

  private static void leave(int blocks, Path ballast) throws IOException {
    long free = Files.getFileStore(ballast.getParent()).getUsableSpace();
    Files.write(ballast, new byte[(int) Math.max(0, free - blocks * 4096L)]);
  }
}
