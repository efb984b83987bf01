package dev.buildsandbox.maven.tools;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.RowReader;
import dev.buildsandbox.core.env.LogicalEnvironment;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.fork.Fork;
import dev.buildsandbox.core.fork.ForkedWork;
import dev.buildsandbox.core.fork.Protocol;
import dev.buildsandbox.core.fork.StartedProcess;
import dev.buildsandbox.core.key.KeyRule;
import dev.buildsandbox.core.step.Step;
import dev.buildsandbox.maven.adapter.Adapter;
import dev.buildsandbox.maven.rules.ClasspathTimes;
import dev.buildsandbox.maven.rules.RebuiltJars;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * Adapts the JVM in which SpotBugs runs. The file that lists its class path has a random name, and
 * counts by its text.
 */
public final class SpotBugsAdapter implements Adapter {
  private static final String CLASSPATH_FILE = "-auxclasspathFromFile";

  /** Ant closes the input on a thread that may be slow to start. */
  private static final long PATIENCE_MILLIS = 5000;

  @Override
  public Adapted adapt(StartedProcess process, Starter starter) throws IOException {
    List<String> keyed = new ArrayList<>();
    List<Path> files = new ArrayList<>();
    String previous = "";
    for (String argument : process.arguments()) {
      if (previous.equals(CLASSPATH_FILE)) {
        Path file = Directories.real(process.directory().resolve(argument));
        files.add(file);
        keyed.addAll(new Value(Files.readString(file, ISO_8859_1)).text().lines().toList());
      } else {
        keyed.add(argument);
      }
      previous = argument;
    }
    return new Adapted(
        new Fork(
            process,
            keyed,
            new TreeMap<>(),
            files,
            SpotBugsWork::new,
            new Protocol.Plain(PATIENCE_MILLIS)),
        Optional.empty());
  }

  @Override
  public ForkedWork.Factory parseWork(RowReader rows) {
    return SpotBugsWork::new;
  }

  private static final class SpotBugsWork extends ForkedWork {
    SpotBugsWork(Key key) {
      super(key);
    }

    @Override
    public List<KeyRule> rules(
        List<KeyRule> usual, Step step, LogicalEnvironment environment, Settings settings) {
      return Stream.concat(
              usual.stream(),
              Stream.of(
                  RebuiltJars.anywhere(step.layout()), ClasspathTimes.ofOwnClasses(step.layout())))
          .toList();
    }
  }
}
