package dev.buildsandbox.core.editor;

import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Progress;
import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.testing.Needs;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A new directory arrives by one rename, but never over anything. */
class PendingFilesTest {
  private static final List<Entry> WRITES =
      List.of(
          Entry.directory("gen"), Entry.directory("gen/deep"), file("gen/a"), file("gen/deep/b"));

  @TempDir Path temp;
  private Project project;

  @BeforeEach
  void createProject() {
    Needs.linux();
    project = new Project(temp).script("true");
  }

  private static Entry file(String path) {
    return Entry.file(path, Digest.of(new byte[0]), 0, false);
  }

  private PendingFiles prepared() throws IOException {
    PendingFiles pending = new PendingFiles(project.job().layout());
    pending.prepare(
        WRITES,
        (entry, target) -> Files.createFile(target),
        Map.of(),
        new Progress(Reporter.SILENT, ""));
    return pending;
  }

  @Test
  void allOfItIsThereAtOnce() throws IOException {
    try (PendingFiles pending = prepared()) {
      assertThat(project.path("gen")).doesNotExist();
      assertThat(pending.arrivesInTree(WRITES.get(0))).isTrue();
      assertThat(project.path("gen/deep/b")).exists();
      assertThat(WRITES.subList(1, 4)).allMatch(pending::arrivesInTree);
    }
  }

  @Test
  void aDirectoryThatHasAppearedMeanwhileKeepsItsFiles() throws IOException {
    try (PendingFiles pending = prepared()) {
      project.write("gen/mine", "by hand");
      assertThat(WRITES.stream().map(pending::arrivesInTree))
          .containsExactly(false, true, false, true);
      pending.moveIntoPlace(WRITES.get(2));
    }
    assertThat(project.sh("find gen -type f").lines())
        .containsExactlyInAnyOrder("gen/mine", "gen/a", "gen/deep/b");
  }

  @Test
  void aDirectoryThatWouldInheritAGroupIsMadeInPlace() throws IOException {
    project.sh("chmod g+s .");
    try (PendingFiles pending = prepared()) {
      assertThat(WRITES).noneMatch(pending::arrivesInTree);
    }
  }
}
