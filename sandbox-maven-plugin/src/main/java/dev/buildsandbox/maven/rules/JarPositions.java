package dev.buildsandbox.maven.rules;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.key.FileDependency;
import dev.buildsandbox.core.key.State;
import dev.buildsandbox.core.key.World;
import dev.buildsandbox.core.recording.Inference;
import dev.buildsandbox.core.recording.RuleContext;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.recording.RunText;
import dev.buildsandbox.core.recording.Sieve;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/**
 * Counts a jar of the same build by its position on the class path, so that a new version number
 * reruns nothing. Its name and place count if it counts whole, or if a file that the tests read or
 * wrote names it.
 */
public final class JarPositions implements Inference {
  private final TestClasspath classpath;

  JarPositions(TestClasspath classpath) {
    this.classpath = classpath;
  }

  @Override
  public String name() {
    return "jar-positions";
  }

  @Override
  public String unsoundIf() {
    return "A test depends on the jar's name or directory, and none of its own classes or files holds that name.";
  }

  @Override
  public Optional<State> stateOf(FileDependency.OnClasspath dependency, World world) {
    return JarPart.parse(dependency.name())
        .filter(part -> part.kind() == JarPart.Kind.PLACE)
        .flatMap(part -> classpath.at(part.position()))
        .map(jar -> new State.Value(world.layout().portableName(jar)));
  }

  @Override
  public Optional<Sieve> sieve(World world) {
    return Optional.of(
        Sieve.of(
            classpath.rebuiltJars().values().stream()
                .map(jar -> Value.of(Directories.nameOf(jar)).octets())
                .toList()));
  }

  @Override
  public Reader read(RuleContext context) {
    return new Reader() {
      private final SortedMap<Integer, Path> jars = classpath.rebuiltJars();
      private final Set<Integer> named = ConcurrentHashMap.newKeySet();

      @Override
      public Consumer<String> open(RunText text) {
        // The log has Surefire's own report of the class path.
        if (text.role() == RunText.Role.LOG || text.role() == RunText.Role.INCIDENTAL) {
          return piece -> {};
        }
        return piece ->
            jars.forEach(
                (position, jar) -> {
                  if (piece.contains(Value.of(Directories.nameOf(jar)).octets())) {
                    named.add(position);
                  }
                });
      }

      @Override
      public void missText() {
        named.addAll(jars.keySet());
      }

      @Override
      public void afterTexts(RunRecord.Builder record) throws IOException {
        for (Map.Entry<Integer, Path> jar : jars.entrySet()) {
          // Of a jar that does not count by its entries, only the path says what was there.
          if (named.contains(jar.getKey())
              || !record
                  .state()
                  .states()
                  .containsKey(new JarPart(jar.getKey(), JarPart.Kind.BASICS).toDependency())) {
            record.dependOn(
                context
                    .world()
                    .stateOf(
                        List.of(new JarPart(jar.getKey(), JarPart.Kind.PLACE).toDependency())));
          } else {
            context.rules().relyOn(JarPositions.this);
          }
        }
      }
    };
  }
}
