package dev.buildsandbox.core.cache;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.FROM_CACHE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.manifest.Outcome;
import dev.buildsandbox.core.testing.MadeUpWork;
import dev.buildsandbox.core.testing.Project;
import dev.buildsandbox.core.trace.PathAccess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ExcerptsTest {
  private static final Path SAMPLE = Path.of("src/test/resources/formats/1/excerpts");
  @TempDir Path temp;

  /** Its script has been searched once, and it runs again whenever in.txt changes. */
  private Project searched(String script) throws IOException {
    Project project =
        MadeUpWork.observed(
                temp,
                trace -> {
                  trace.copyAllVariables();
                  trace.read("gen.sh", "in.txt");
                  trace.create("target/out", "");
                })
            .write("gen.sh", script)
            .write("in.txt", "1")
            .write("target/keep", "")
            .set("GITHUB_SHA", "1111111111")
            .set("OWN_JOB", "1111111111");
    FileStatus.awaitSettled(List.of(FileStatus.of(project.path("gen.sh"))));
    project.expect(EXECUTED);
    assertThat(project.sh("cat ../home/actions/*/excerpts")).contains("gen.sh");
    return project;
  }

  private static void runAgain(Project project, Outcome outcome) throws IOException {
    Files.delete(project.path("target/out"));
    project.expect(outcome);
  }

  @Test
  void aNameThatWasFoundOnceCountsInALaterRun() throws IOException {
    Project project = searched("test -n $GITHUB_SHA");
    runAgain(project.write("in.txt", "2"), EXECUTED);

    runAgain(project.set("GITHUB_SHA", "2222222222"), EXECUTED);
  }

  @Test
  void aFileWithoutANameStaysNoEvidence() throws IOException {
    Project project = searched("echo hello");
    runAgain(project.write("in.txt", "2"), EXECUTED);

    runAgain(project.set("GITHUB_SHA", "2222222222"), FROM_CACHE);
  }

  @Test
  void aFileIsSearchedAgainAfterAnEditThatKeepsItsSizeAndTime() throws IOException {
    Project project = searched("test -n $GITLAB_XYZ");
    project.sh(
        "cp -p gen.sh was; printf 'test -n $GITHUB_SHA' > gen.sh; touch -r was gen.sh; rm was");
    runAgain(project, EXECUTED);

    runAgain(project.set("GITHUB_SHA", "2222222222"), EXECUTED);
  }

  @Test
  void aFileIsSearchedAgainForAVariableThatIsListedLater() throws IOException {
    Project project = searched("test -n $OWN_JOB");
    project.settings.put("sandbox.perRun.add", "OWN_JOB");
    runAgain(project.write("in.txt", "2"), EXECUTED);

    runAgain(project.set("OWN_JOB", "2222222222"), EXECUTED);
  }

  @Test
  void theSampleOpensAndHoldsOnlyForItsStatus() {
    Excerpts sample = new Excerpts(SAMPLE);
    assertThat(sample.find("0123456789abcdef/opt/tool", stateWith(7)))
        .isEqualTo("CI_JOB_ID\nGITHUB_SHA");
    assertThat(sample.find("0123456789abcdef/opt/tool", stateWith(8))).isNull();
  }

  @Test
  void aFileThatMayStillChangeUnseenIsNotRemembered() {
    Excerpts memory = new Excerpts(temp.resolve("excerpts"));
    memory.add("young", stateWith(7), 2001, "CI", 1);
    memory.add("old", stateWith(7), FileStatus.now(), "CI", 1);
    memory.save();

    Excerpts again = new Excerpts(temp.resolve("excerpts"));
    assertThat(again.find("young", stateWith(7))).isNull();
    assertThat(again.find("old", stateWith(7))).isEqualTo("CI");
  }

  private static PathAccess.FirstState stateWith(long inode) {
    return new PathAccess.FirstState(PathAccess.Kind.FILE, inode, 2000, 1000, 0, null);
  }
}
