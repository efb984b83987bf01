package dev.buildsandbox.core.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Progress;
import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SnapshotTest {
  @TempDir Path temp;

  private Snapshot take(Project project) throws IOException {
    Layout layout = project.step().layout();
    return Snapshot.take(
        new Selection(
            project.root,
            List.of(
                PathPattern.parse("src", layout::resolve),
                PathPattern.parse("*.none", layout::resolve)),
            List.of(PathPattern.parse("**/*.bak", layout::resolve)),
            path -> path.endsWith("skipped"),
            name -> name.equals("src/omitted")),
        Disk.withoutNotes(),
        DigestIndex.transientOne(),
        new Progress(Reporter.SILENT, ""));
  }

  @Test
  void holdsWhatIsSelectedInOrder() throws IOException {
    Project project = new Project(temp);
    for (String name :
        List.of(
            "src/b", "src/a/x", "src/a.c", "src/c.bak", "src/skipped/y", "src/omitted", "other")) {
      project.write(name, name);
    }
    Snapshot snapshot = take(project);
    assertThat(snapshot.entries())
        .extracting(Entry::path)
        .containsExactly("src/a.c", "src/a/x", "src/b");
    assertThat(snapshot.atOrBelow("src/a")).extracting(Entry::path).containsExactly("src/a/x");
    assertThat(snapshot.find("src/b").digest()).isEqualTo(Digest.of("src/b".getBytes(UTF_8)));
    assertThat(snapshot.unmatched()).extracting(PathPattern::text).containsExactly("*.none");
  }

  @Test
  void tellsWhatWasTouchedSince() throws IOException {
    Project project =
        new Project(temp).write("src/same", "1").write("src/edited", "1").write("src/gone", "1");
    Snapshot before = take(project);
    Files.delete(project.write("src/edited", "2").write("src/new", "1").path("src/gone"));
    assertThat(before.touchedBy(take(project)))
        .containsExactly("src/edited", "src/gone", "src/new");
  }
}
