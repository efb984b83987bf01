package dev.buildsandbox.core.engine;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.FROM_CACHE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.env.LogicalEnvironment;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.inspect.Policy;
import dev.buildsandbox.core.key.KeyRule;
import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.manifest.ManifestFiles;
import dev.buildsandbox.core.manifest.Outcome;
import dev.buildsandbox.core.recording.Inference;
import dev.buildsandbox.core.recording.RuleContext;
import dev.buildsandbox.core.recording.RunText;
import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.step.Step;
import dev.buildsandbox.core.testing.MadeUpWork;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BackgroundStoringTest {
  @TempDir Path temp;

  private final Semaphore mayStore = new Semaphore(0);
  private String alsoRead = "target/keep";
  private Path hostFile;
  private Project project;

  /** The step reads a file outside its checkout, and the search of that file waits for the test. */
  @BeforeEach
  void makeStep() throws IOException {
    hostFile =
        Files.writeString(
            Files.createDirectory(temp.resolve("host")).resolve("tool.sh"), "echo $GITHUB_SHA");
    FileStatus.awaitSettled(List.of(FileStatus.of(hostFile)));
    project =
        new MadeUpWork(
            trace -> {
              trace.copyAllVariables();
              trace.read("in.txt", hostFile.toString(), alsoRead);
              trace.create("target/out", "made in job 1111111111");
            }) {
          @Override
          public List<KeyRule> rules(
              List<KeyRule> usual, Step step, LogicalEnvironment environment, Settings settings) {
            return Stream.concat(Stream.of(new Waiting()), usual.stream()).toList();
          }
        }.in(new Project(temp))
            .write("in.txt", "1")
            .write("target/keep", "")
            .set("GITHUB_SHA", "abcdef123456")
            .set("CI_JOB_ID", "1111111111");
  }

  private final class Waiting implements Inference {
    @Override
    public String name() {
      return "waiting";
    }

    @Override
    public String unsoundIf() {
      return "";
    }

    @Override
    public Reader read(RuleContext context) {
      return new Reader() {
        @Override
        public boolean skips(RunText text) {
          if (text.file().equals(hostFile)) {
            mayStore.acquireUninterruptibly();
            mayStore.release();
          }
          return false;
        }
      };
    }
  }

  private Manifest finish(Project.Started build) {
    mayStore.release();
    return build.finish().get(0);
  }

  private Manifest onDisk() {
    return ManifestFiles.read(project.step().manifest());
  }

  private void rebuild(Outcome outcome) throws IOException {
    Files.deleteIfExists(project.path("target/out"));
    project.expect(outcome);
  }

  @Test
  void theManifestIsThereAtOnceAndIsFinishedLater() throws IOException {
    Project.Started build = project.start();
    assertThat(project.read("target/sandbox/step.json"))
        .contains("\"unfinished\": true", "target/out");
    assertThat(new Policy(List.of(), Level.NONE, false, false, false, false).violations(onDisk()))
        .singleElement()
        .asString()
        .contains("was stopped before");
    assertThat(project.sh("find ../home/cache -path '*/results/*' -type f"))
        .as("what a kill would leave")
        .isEmpty();

    Manifest finished = finish(build);
    assertThat(onDisk().effects().key()).isNotNull().isEqualTo(finished.effects().key());
    assertThat(project.read("target/sandbox/step.json"))
        .doesNotContain("unfinished", "notCachedBecause");
    rebuild(FROM_CACHE);
  }

  @Test
  void aLaterStepMayChangeItsOutputsAndItsSources() throws IOException {
    Project.Started build = project.start();
    project.write("target/out", "patched").write("in.txt", "2");
    assertThat(finish(build).notCachedBecause()).isEmpty();

    project.write("in.txt", "1");
    rebuild(FROM_CACHE);
    assertThat(project.read("target/out")).isEqualTo("made in job 1111111111");
    // The evidence in the output is that of the run, and not of the patch.
    project.set("CI_JOB_ID", "2222222222");
    rebuild(EXECUTED);
  }

  @Test
  void aHostFileThatChangesBeforeItIsSearchedKeepsTheResultOutOfTheCache() throws IOException {
    Project.Started build = project.start();
    Files.writeString(hostFile, "echo hello");
    assertThat(finish(build).notCachedBecause()).contains("tool.sh");
    assertThat(onDisk().notCachedBecause()).contains("tool.sh");
    assertThat(project.console.infos).anyMatch(line -> line.startsWith("the result is not cached"));

    Files.writeString(hostFile, "echo $GITHUB_SHA");
    project.set("GITHUB_SHA", "123456abcdef");
    rebuild(EXECUTED);
  }

  @Test
  void aFileInAToolsCacheMayChangeMeanwhile() throws IOException {
    Path cached =
        Files.writeString(Files.createDirectory(temp.resolve("tool-cache")).resolve("entry"), "1");
    FileStatus.awaitSettled(List.of(FileStatus.of(cached)));
    alsoRead = cached.toString();
    project.toolCaches = List.of(cached.getParent().toString());
    Project.Started build = project.start();
    Files.writeString(cached, "2");
    assertThat(finish(build).notCachedBecause()).isEmpty();
  }

  @Test
  void aBuildDirectoryThatWasRemovedMeanwhileStaysAway() throws IOException {
    Project.Started build = project.start();
    Directories.delete(project.path("target"));
    assertThat(finish(build).notCachedBecause()).isEmpty();
    assertThat(project.path("target")).doesNotExist();
  }

  @Test
  void aResultWhoseFilesAreTrimmedMeanwhileIsNotEntered() throws IOException {
    Project.Started build = project.start();
    Directories.delete(project.home().resolve("cache/blobs"));
    assertThat(finish(build).notCachedBecause()).isNotEmpty();
    rebuild(EXECUTED);
    assertThat(project.console.warnings).isEmpty();
  }

  @Test
  void theSettingHasItAllDoneWithinTheStep() {
    mayStore.release();
    project.settings.put("sandbox.storeInBackground", "false");
    Project.Started build = project.start();
    assertThat(onDisk().effects().key()).isNotNull();
    assertThat(build.build().storing().isIdle()).isTrue();
    build.finish();
  }
}
