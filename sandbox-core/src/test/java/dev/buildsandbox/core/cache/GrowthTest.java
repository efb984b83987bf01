package dev.buildsandbox.core.cache;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.FROM_CACHE;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.engine.BuildContext;
import dev.buildsandbox.core.process.NativeHelpers;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** All that the plugin keeps in its home counts towards the limit, and is trimmed. */
class GrowthTest {
  private static final long LIMIT = 1024 * 1024;

  @TempDir Path temp;

  /** Its result is small, and the records of its inputs are not. */
  private Project checkout(String name, String version) {
    Project project = new Project(temp, name).script("cp src/in.txt target/out");
    for (int i = 0; i < 300; i++) {
      project.write("src/" + "long".repeat(40) + i, "");
    }
    project.settings.put("sandbox.cache.maxSize", "1MB");
    return project.write("src/in.txt", version);
  }

  private static long sizeOfHome(Project project) {
    return Long.parseLong(
        project.sh("find ../home -type f -printf '%s\\n' | awk '{n += $1} END {print n}'").strip());
  }

  private static void collect(Project project, long limit) throws IOException {
    BuildContext build = project.job().build();
    new GarbageCollector(build.home(), build.cache()).collect(limit, false, Reporter.SILENT);
  }

  @Test
  void checkoutsThatComeAndGoStayWithinTheLimitAndTheLatestResultStays() {
    for (int i = 0; i < 8; i++) {
      Project project = checkout("checkout" + i, "v" + i);
      project.id = "step" + i;
      project.expect(EXECUTED);
      assertThat(sizeOfHome(project)).isLessThanOrEqualTo(LIMIT);
      project.expect(UP_TO_DATE);
      assertThat(sizeOfHome(project)).isLessThanOrEqualTo(LIMIT);
      project.sh("rm -r src target");
    }
    checkout("clone", "v7").expect(FROM_CACHE);
  }

  @Test
  void hitsAloneAreNoticedToo() {
    checkout("first", "v").expect(EXECUTED);
    for (int i = 0; i < 14; i++) {
      Project project = checkout("checkout" + i, "v");
      project.expect(FROM_CACHE);
      assertThat(sizeOfHome(project)).isLessThanOrEqualTo(LIMIT);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "printf 'sandbox-usage\\t1\\n4096\\n' > usage",
        "find . -mindepth 1 -maxdepth 1 ! -name cache -exec rm -rf {} +"
      })
  void aHomeWithAnEarlierEstimateOrOnlyItsCacheIsCounted(String change) {
    for (int i = 0; i < 14; i++) {
      Project project = checkout("checkout" + i, "v" + i);
      project.id = "step" + i;
      project.settings.remove("sandbox.cache.maxSize");
      project.expect(EXECUTED);
    }
    Project project = checkout("last", "last");
    project.sh("cd ../home; " + change);
    assertThat(sizeOfHome(project)).isGreaterThan(LIMIT);
    project.expect(EXECUTED);
    assertThat(sizeOfHome(project)).isLessThanOrEqualTo(LIMIT);
  }

  @Test
  void aLimitOfNothingLeavesOnlyTheHelpersAndWhatIsNotThePlugins() throws IOException {
    Project project = new Project(temp).script("cp src/in.txt gen/a").write("gen/mine", "mine");
    project.outputs = List.of("gen/");
    project.expect(EXECUTED);
    project
        .write("../home/images/holiday.png", "mine")
        .write("../home/notes", "mine")
        .write("../home/native/0123456789abcdef/launcher", "of another release")
        .write("../home/cache/withdrawn/ab/" + "ab".repeat(32), "marker");
    collect(project, 0);
    assertThat(
            project
                .sh("cd ../home; find . -type f ! -path './native/" + NativeHelpers.id() + "/*'")
                .lines())
        .containsExactlyInAnyOrder(
            "./images/holiday.png",
            "./notes",
            "./probes",
            "./usage",
            "./runnable",
            "./locks/gc",
            "./locks/gc.gate");
    assertThat(project.sh("find ../home/cache ../home/actions -mindepth 2")).isEmpty();
    project.write("src/in.txt", "two").expect(EXECUTED);
    assertThat(project.read("gen/mine") + project.read("gen/a")).isEqualTo("minetwo");
    assertThat(project.displaced()).isEmpty();
  }

  @Test
  void markersGoByTheirLastUse() throws IOException {
    String old = "../home/cache/withdrawn/aa/" + "aa".repeat(32);
    String used = "../home/cache/withdrawn/bb/" + "bb".repeat(32);
    Project project = new Project(temp).script("cp src/in.txt target/out");
    project.expect(EXECUTED);
    project
        .write(old, "x".repeat(900_000))
        .write(used, "x".repeat(300_000))
        .sh("touch -d '2 days ago' " + old);
    collect(project, LIMIT);
    assertThat(project.path(old)).doesNotExist();
    assertThat(project.path(used)).exists();
    project.expect(UP_TO_DATE);
  }

  @Test
  void aMarkerTakesTheLastRunsThatItRefutesWithIt() throws IOException {
    Project project = new Project(temp).script("cp src/in.txt target/out");
    Digest key = project.expect(EXECUTED).effects().key();
    project.job().build().cache().drop(key);
    String marker = key.shardedIn(project.home().resolve("cache/withdrawn")).toString();
    project.write(marker, "x".repeat(2_000_000)).sh("touch -d '2 days ago' " + marker);
    collect(project, LIMIT);
    assertThat(project.path(marker)).doesNotExist();
    project.expect(EXECUTED);
  }

  @Test
  void thatARunRefutedAResultOutlivesTheRestOfItsCheckoutsRecords() throws IOException {
    Project project = checkout("checkout", "v");
    project.expect(EXECUTED);
    Path memory = project.job().memory();
    project.sh("cd " + memory + "; touch forced; touch -d '40 days ago' * .");
    collect(project, Long.MAX_VALUE);
    assertThat(project.sh("ls " + memory)).isEqualTo("forced\n");
    project.expect(EXECUTED);
  }
}
