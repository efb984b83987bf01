package dev.buildsandbox.core.files;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Workers;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class IndexedStatusesTest {
  @TempDir Path temp;

  /** There are enough files for the launcher to be asked. */
  private Project withManyFiles(Project project) {
    project.sh(
        "mkdir -p src; cd src; for i in $(seq 1200); do echo $i > $i; done; echo 1 > 'a\tb'; sleep 0.05");
    return project;
  }

  @Test
  void tellsWhichFilesDiffer() throws IOException {
    Project project = withManyFiles(new Project(temp).traced());
    DigestIndex first = new DigestIndex(temp.resolve("index"));
    for (Path file : Directories.list(project.path("src"))) {
      first.digest(Directories.nameOf(file), file, FileStatus.of(file));
    }
    first.save();
    project.sh(
        "cd src; cp -p 1 was; echo 9 > 1; touch -r was 1; rm 2; chmod 600 3; mv 4 four; ln -s four 4");

    DigestIndex index =
        new DigestIndex(temp.resolve("index"), project.job().machine()::usableLauncher);
    try (IndexedStatuses taken = index.takeStatuses(project.path("src"))) {
      assertThat(List.of("1", "2", "3", "4", "was"))
          .allMatch(name -> taken.ifUnchanged(name) == null);
      assertThat(taken.ifUnchanged("5").status()).isEqualTo(FileStatus.of(project.path("src/5")));
    }
    assertThat(index.statuses().ifUnchanged("5")).as("once it is closed").isNull();
  }

  @Test
  void aStepWithoutDeclarationsSeesAnEditBeforeAndDuringItsRun() {
    Project project =
        withManyFiles(
            new Project(temp)
                .inferred("cat src/* > out; test ! -e pause || { echo > started; sleep 0.3; }"));
    project.expect(EXECUTED);
    project.write("src/7", "8\n").expect(EXECUTED, "input-changed src/7");

    Workers.start(
        "edit", () -> project.sh("until [ -e started ]; do sleep 0.01; done; echo 0 > src/9"));
    assertThat(project.write("pause", "").expect(EXECUTED).notCachedBecause()).contains("src/9");
  }

  @Test
  void aDeclaredStepSeesAnEditAndGetsBackAnInputThatItHadChanged() {
    Project project = withManyFiles(new Project(temp));
    project.inputs = List.of("src");
    project.outputs = List.of("out");
    project.script("cat src/5 src/7 > out; echo 0 > src/5").expect(EXECUTED);

    project.write("src/7", "8\n").expect(EXECUTED, "input-changed src/7");
    assertThat(project.read("out")).isEqualTo("5\n8\n");
  }
}
