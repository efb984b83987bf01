package dev.buildsandbox.core.ownership;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Workers;
import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * After any history of several steps, the outputs are those of a fresh build, and all that the user
 * wrote is in place or displaced. -Dmodel.real and -Dmodel.pure set the numbers of steps.
 */
@Tag("slow")
class OutputsModelTest {
  private static final int STEPS_PER_HISTORY = 50;
  @TempDir Path temp;

  private static List<Integer> seeds(String property, int standard) {
    return IntStream.range(0, Integer.getInteger(property, standard) / STEPS_PER_HISTORY)
        .boxed()
        .toList();
  }

  @Test
  void withRealCommands() throws IOException {
    List<Level> levels =
        Stream.of(Level.NAMESPACE, Level.LANDLOCK, Level.DIRECTORY)
            .filter(new Project(temp)::offers)
            .toList();
    Workers.forEach(
        seeds("model.real", 300),
        4,
        seed -> {
          Path base = temp.resolve("history" + seed);
          new ModelHistory(new RealCheckout(base, levels.get(seed % levels.size())), seed)
              .follow(STEPS_PER_HISTORY);
          Directories.delete(base);
        });
  }

  @Test
  void withTheRulesAlone() throws IOException {
    Map<ModelAction, OutputScope> scopes = new ConcurrentHashMap<>();
    Function<ModelAction, OutputScope> scopeOf =
        action ->
            scopes.computeIfAbsent(
                action, key -> new OutputScope(key.configure(new Project(temp)).step()));
    Workers.forEach(
        seeds("model.pure", 20_000),
        seed ->
            new ModelHistory(new SimulatedCheckout(scopeOf, seed), seed).follow(STEPS_PER_HISTORY));
  }
}
