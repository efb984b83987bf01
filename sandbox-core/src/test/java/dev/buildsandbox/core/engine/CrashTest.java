package dev.buildsandbox.core.engine;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.base.Workers;
import dev.buildsandbox.core.cache.GarbageCollector;
import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.testing.Project;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Whatever happens to one build, the next is right. -Dcrash.kills sets how often it is killed. */
@Tag("slow")
class CrashTest {
  private static final int KILLS = Integer.getInteger("crash.kills", 20);
  @TempDir Path temp;

  @Test
  void aBuildThatIsKilledAtAnyPoint() throws Exception {
    Project project = Builder.project(temp, "checkout");
    Random random = new Random(8);
    long window = 0;
    for (int round = 0, killed = 0; killed < KILLS; round++) {
      // Every third round restores from the cache.
      Builder.setInputs(project, round % 3 == 2 ? 0 : round, 300);
      Process build = Builder.start(List.of(), "once", temp.toString(), "checkout");
      assertThat(build.getInputStream().read()).isEqualTo('!');
      long start = System.nanoTime();
      if (build.waitFor(
          round < 2 ? Long.MAX_VALUE : random.nextLong(window), TimeUnit.NANOSECONDS)) {
        window = round < 2 ? System.nanoTime() - start : window;
        Builder.assertEndsWell(build);
      } else {
        build.destroyForcibly().waitFor();
        killed++;
      }
      if (random.nextBoolean()) {
        Builder.setInputs(project, 1000 + round, 300);
      }
      Builder.assertRight(project);
      assertThat(project.sh("find . -name '.sandbox-tmp-*'")).isEmpty();
    }
    BuildContext host = project.job().build();
    assertThat(
            new GarbageCollector(host.home(), host.cache())
                .collect(Long.MAX_VALUE, true, Reporter.SILENT)
                .damaged())
        .isZero();
    assertThat(project.sh("find ../home -name '.sandbox-tmp-*'")).isEmpty();
  }

  @Test
  void leftoversAreClearedFromEveryDirectoryOfTheHome() throws Exception {
    Project project = Builder.project(temp, "checkout");
    Builder.setInputs(project, 0, 3);
    Builder.assertRight(project);
    String leftovers = "find ../home -name '.sandbox-tmp-*'";
    // No process has this id, which is above Linux's limit.
    project.sh(
        "find ../home -name root -prune -o -name locks -prune -o -type f -printf '%h\\n' | sort -u | while read -r d; do : > \"$d/.sandbox-tmp-9999999-1\"; done");
    assertThat(project.sh(leftovers)).contains("/observations/", "/sandboxes/", "/actions/");
    BuildContext host = project.job().build();
    new GarbageCollector(host.home(), host.cache()).collect(Long.MAX_VALUE, false, Reporter.SILENT);
    assertThat(project.sh(leftovers)).isEmpty();
  }

  @Test
  void aDiskThatFillsAtAnyPoint() throws Exception {
    new Project(temp).at(Level.NAMESPACE);
    String disk = Files.createDirectory(temp.resolve("disk")).toString();
    Builder.assertEndsWell(
        Builder.start(
            List.of(
                "bwrap",
                "--unshare-user",
                "--dev-bind",
                "/",
                "/",
                "--size",
                "16777216",
                "--tmpfs",
                disk,
                // With room in the temporary directory, the sandbox would move there.
                "env",
                "JAVA_TOOL_OPTIONS=-Djava.io.tmpdir=" + disk),
            "starve",
            disk,
            "checkout"));
  }

  @Test
  void eightBuildsShareAHomeWhileItIsTrimmed() throws Exception {
    BuildContext host = new Project(temp).job().build();
    List<Process> builds = new ArrayList<>();
    for (int i = 0; i < 8; i++) {
      builds.add(Builder.start(List.of(), "often", temp.toString(), "checkout" + i));
    }
    int evicted = 0;
    for (int round = 0; builds.stream().anyMatch(Process::isAlive); round++) {
      evicted +=
          new GarbageCollector(host.home(), host.cache())
              .collect(round % 3 * 200_000L, round % 2 == 0, Reporter.SILENT)
              .resultsEvicted();
      Workers.pause(30);
    }
    for (Process build : builds) {
      Builder.assertEndsWell(build);
    }
    assertThat(evicted).isPositive();
  }

  @Test
  void twoBuildsOfOneCheckoutTakeTurns() throws Exception {
    Project project = new Project(temp).script("sleep 0.3; cp src/in.txt target/out");
    StepContext job = project.job();
    CompletableFuture<Manifest> other = CompletableFuture.supplyAsync(project::build);
    assertThat(List.of(Engine.run(job).outcome(), other.get().outcome()))
        .containsExactlyInAnyOrder(EXECUTED, UP_TO_DATE);
    assertThat(project.commandsRun()).isEqualTo(1);
  }
}
