package dev.buildsandbox.maven.tools;

import dev.buildsandbox.core.base.RowReader;
import dev.buildsandbox.core.fork.Fork;
import dev.buildsandbox.core.fork.ForkedWork;
import dev.buildsandbox.core.fork.Protocol;
import dev.buildsandbox.core.fork.StartedProcess;
import dev.buildsandbox.maven.adapter.Adapter;
import dev.buildsandbox.maven.adapter.ArgumentFiles;
import dev.buildsandbox.maven.adapter.ToolWork;
import dev.buildsandbox.maven.rules.ToolRules;
import java.io.IOException;
import java.util.Optional;
import java.util.TreeMap;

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
    ArgumentFiles given =
        ArgumentFiles.of(
            process,
            (argument, previous) ->
                previous.equals(CLASSPATH_FILE) ? Optional.of(argument) : Optional.empty());
    return new Adapted(
        new Fork(
            process,
            given.arguments(),
            new TreeMap<>(),
            given.files(),
            SpotBugsWork::new,
            new Protocol.Plain(PATIENCE_MILLIS)),
        Optional.empty());
  }

  @Override
  public ForkedWork.Factory parseWork(RowReader rows) {
    return SpotBugsWork::new;
  }

  private static final class SpotBugsWork extends ToolWork {
    SpotBugsWork(Key key) {
      super(key, step -> ToolRules.ofForkedChecker(step.layout()));
    }

    @Override
    public boolean stampsItsFiles() {
      return true;
    }
  }
}
