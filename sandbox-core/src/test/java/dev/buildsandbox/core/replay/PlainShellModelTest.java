package dev.buildsandbox.core.replay;

import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Workers;
import dev.buildsandbox.core.testing.Needs;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * After any history, a step without declarations has left what a plain shell leaves. -Dmodel.builds
 * sets the number of builds, and -Dmodel.first the first history's seed.
 */
class PlainShellModelTest {
  private static final int BUILDS_PER_HISTORY = 25;

  @TempDir Path temp;

  @Test
  void theEngineAndTheShellAgree() throws IOException {
    Needs.tool("make");
    new Project(temp).traced();
    int first = Integer.getInteger("model.first", 0);
    Map<String, Integer> counts = new ConcurrentSkipListMap<>();
    Queue<String> failures = new ConcurrentLinkedQueue<>();
    Workers.forEach(
        IntStream.range(first, first + Integer.getInteger("model.builds", 500) / BUILDS_PER_HISTORY)
            .boxed()
            .toList(),
        6,
        seed -> {
          Path base = Directories.real(temp).resolve("history" + seed);
          try {
            new TwinHistory(
                    base,
                    temp.resolve("home" + seed / 200),
                    seed,
                    what -> counts.merge(what, 1, Integer::sum))
                .follow(BUILDS_PER_HISTORY);
          } catch (AssertionError e) {
            System.out.println(e.getMessage());
            failures.add("history " + seed);
          }
          Directories.delete(base);
        });
    System.out.println("Played: " + counts);
    assertThat(failures).as("the histories that are printed above").isEmpty();
    assertThat(counts)
        .containsKeys("executed", "up-to-date", "from-cache", "steps that had to hit");
  }
}
