package dev.buildsandbox.core.cache;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.FROM_CACHE;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.ProcessLock;
import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.engine.BuildContext;
import dev.buildsandbox.core.engine.StepContext;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.isolation.image.ImageStore;
import dev.buildsandbox.core.ownership.FileEffects;
import dev.buildsandbox.core.step.ImageSpec;
import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.apache.commons.io.file.PathUtils;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A cache that is damaged or full costs a rerun at most. */
class CacheFaultsTest {
  @TempDir Path temp;
  private Project project;

  @BeforeEach
  void create() {
    project =
        new Project(temp)
            .at(Level.DIRECTORY)
            .script("(cat src/in.txt; head -c 100000 /dev/zero) > target/out/a; echo logged");
  }

  private GarbageCollector.Summary collect(long limit, boolean verify) throws IOException {
    BuildContext host = project.job().build();
    return new GarbageCollector(host.home(), host.cache()).collect(limit, verify, Reporter.SILENT);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "blobs -size +9k -exec truncate -s 5 {} +",
        "blobs -size +9k -exec sed -i s/one/two/ {} +",
        "blobs -size +9k -delete",
        "blobs -size -2 -delete",
        "results -exec truncate -s 90 {} +",
        "results -exec sed -i s,target/out/a,target/out/b, {} +",
        "observations -exec sed -i s/PWD/DWP/ {} +"
      })
  void aDamagedEntryIsDroppedWithOneWarning(String damage) {
    project.expect(EXECUTED);
    project.sh("rm -r target; cd ../home/cache; find " + damage.replaceFirst(" ", " -type f "));
    project.expect(EXECUTED);
    assertThat(project.console.warnings).singleElement().asString().contains("was dropped");
    project.sh("rm -r target");
    project.expect(FROM_CACHE);
    assertThat(project.read("target/out/a")).startsWith("one\n");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "../escaped",
        "/tmp/escaped",
        "src/in.txt",
        "target/out/../../src/in.txt",
        ".git/hooks/pre-commit"
      })
  void anEntryThatNamesAnotherPathWritesNothing(String path) throws IOException {
    Digest key = project.expect(EXECUTED).effects().key();
    StoredResult real = project.job().build().cache().result(key, damage -> {});
    Entry output = real.outputs().get(0);
    StoredResult forged =
        new StoredResult(
            0,
            1,
            "directory",
            real.log(),
            real.usage(),
            FileEffects.of(
                List.of(
                    new Entry(
                        path,
                        output.kind(),
                        output.digest(),
                        output.size(),
                        false,
                        false,
                        "",
                        0,
                        0))),
            real.coverage(),
            ReplayConditions.NONE,
            Exemptions.NONE);
    LocalCache.RESULT.write(
        project.home().resolve("cache/results/" + key.hex().substring(0, 2) + "/" + key.hex()),
        rows -> LocalCache.printResult(rows, key, forged));
    project.sh("rm -r target");
    project.expect(EXECUTED);
    assertThat(project.path(path).toFile().length()).isLessThan(10);
  }

  @Test
  void anEditOfARestoredFileDoesNotReachTheCache() {
    project.expect(EXECUTED);
    for (int i = 0; i < 2; i++) {
      project.sh("printf ONE | dd of=target/out/a conv=notrunc status=none");
      project.expect(FROM_CACHE, "output-changed target/out/a");
      assertThat(project.read("target/out/a")).startsWith("one");
    }
  }

  @Test
  void theLeastRecentlyUsedGoFirst() throws IOException {
    for (String version : List.of("a", "b", "c", "a")) {
      project.write("src/in.txt", version).build();
    }
    long withoutTwoResults = collect(Long.MAX_VALUE, false).bytesAfter() - 2 * 100_000;
    assertThat(collect(withoutTwoResults + 20_000, false).resultsEvicted()).isEqualTo(1);
    project.write("src/in.txt", "c").expect(FROM_CACHE);
    project.write("src/in.txt", "b").expect(EXECUTED);
  }

  @Test
  void buildsTrimByThemselves() throws IOException {
    project.settings.put("sandbox.cache.maxSize", "700KB");
    for (int i = 0; i < 12; i++) {
      project.write("src/in.txt", "v" + i).expect(EXECUTED);
    }
    assertThat(PathUtils.sizeOf(project.home().resolve("cache"))).isBetween(100_000L, 700 * 1024L);
  }

  @Test
  void verifyingFindsADamagedBlob() throws IOException {
    project.expect(EXECUTED);
    project.sh("find ../home/cache/blobs -type f -size +9k -exec sed -i s/one/two/ {} +");
    assertThat(collect(Long.MAX_VALUE, false).damaged()).isZero();
    assertThat(collect(Long.MAX_VALUE, true).damaged()).as("the blob and its result").isEqualTo(2);
  }

  @Test
  void whatIsInUseIsNotTrimmed() throws IOException {
    project.expect(EXECUTED);
    project.write("../root/file", "x");
    StepContext job = project.job();
    try (ProcessLock lock = job.lock();
        ImageStore.Lease lease =
            job.build()
                .images()
                .base(
                    new ImageSpec(temp + "/root", null, List.of()),
                    job.settings(),
                    Reporter.SILENT)) {
      assertThat(collect(0, false).directoriesEvicted()).isZero();
    }
    project.expect(UP_TO_DATE);
    assertThat(collect(0, false).directoriesEvicted()).isEqualTo(2);
  }

  @Test
  void moreThanAMillionFilesAreRefused() {
    Entry.requireWithinLimit(1_000_000, "input");
    assertThatThrownBy(() -> Entry.requireWithinLimit(1_000_001, "input"))
        .hasMessageContaining("limit of 1,000,000 input files");
  }

  @Test
  void trimmingLeavesOtherPeoplesFiles() throws IOException {
    project.write("../home/images/holiday/photo", "mine").expect(EXECUTED);
    collect(0, true);
    assertThat(project.read("../home/images/holiday/photo")).isEqualTo("mine");
  }

  @Test
  void aForcedResultReplacesTheOneBeforeIt() {
    project
        .observed()
        .write("../unkeyed", "echo old")
        .script(". " + temp + "/unkeyed > target/out/a")
        .expect(EXECUTED);
    for (String tool : List.of("/bin/echo", "env echo", "nice echo")) {
      project.write("../unkeyed", tool + " " + tool).settings.put("sandbox.force", "true");
      project.expect(EXECUTED);
      project.settings.remove("sandbox.force");
      project.sh("rm -r target");
      project.expect(FROM_CACHE);
      assertThat(project.read("target/out/a")).isEqualTo(tool + "\n");
    }
  }
}
