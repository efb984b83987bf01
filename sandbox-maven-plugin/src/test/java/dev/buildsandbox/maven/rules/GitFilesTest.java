package dev.buildsandbox.maven.rules;

import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.testing.Calls;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class GitFilesTest {
  @TempDir Path temp;
  private Calls calls;
  private Project project;

  @BeforeEach
  void prepare() {
    calls = new Calls(temp);
    calls.rules = step -> List.of(new GitFiles(step.layout()));
    project =
        calls
            .project
            .write(".git/config", "[core]\n\tautocrlf = false\n")
            .write(".git/HEAD", "one")
            .write(".git/info/exclude", "");
  }

  private String walk() throws IOException {
    try (Stream<Path> all = Files.walk(project.root)) {
      return all.noneMatch(Files::isSymbolicLink) + project.read(".git/info/exclude");
    }
  }

  @Test
  void theTokenOfAJobDoesNotCountButTheLineEndsDo() {
    Calls.Body read = () -> "" + project.read(".git/config").contains("true");
    assertThat(calls.expectStored(read).effects().rules()).contains("git-files");
    project.write(
        ".git/config",
        "[http \"https://example.org/\"]\n\textraheader = 2\n[core]\n\tautocrlf = false\n");
    calls.expect(UP_TO_DATE, read);
    project.write(".git/config", "[http] [core] autocrlf = true\n[core]\n\tautocrlf = false\n");
    calls.expectStored(read);
  }

  @Test
  void anIncludedFileCountsUnlessItHoldsTheTokenOfAJob() {
    Calls.Body read = () -> "" + project.read(".git/config").contains("work.config");
    String core = "[core]\n\tautocrlf = false\n";
    String include = "[includeIf \"gitdir:/job/.git\"]\n\tpath = %s.config\n";
    String token = include.formatted("/runner/_temp/git-credentials-1b-2c");
    calls.expectStored(read);
    project.write(".git/config", core + token + token);
    calls.expect(UP_TO_DATE, read);

    project.write(".git/config", core + token + include.formatted("work"));
    calls.expectStored(read);
    project.write(".git/config", core + token + "\tpath = work.config\n");
    calls.expectStored(read);
  }

  @Test
  void aWalkDependsOnlyOnWhatItOpens() {
    calls.expectStored(this::walk);
    project.write(".git/HEAD", "two").write(".git/objects/ab/cd", "new");
    calls.expect(UP_TO_DATE, this::walk);
    project.write(".git/info/exclude", "*.txt");
    calls.expectStored(this::walk);
  }

  @Test
  void allCountsOnceTheHistoryIsRead() {
    Calls.Body history = () -> walk() + project.read(".git/HEAD");
    calls.expectStored(history);
    project.write(".git/refs/heads/main", "new");
    calls.expectStored(history);
  }
}
