package dev.buildsandbox.maven.adapter;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.RowReader;
import dev.buildsandbox.core.env.LogicalEnvironment;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.fork.Fork;
import dev.buildsandbox.core.fork.ForkedWork;
import dev.buildsandbox.core.fork.Protocol;
import dev.buildsandbox.core.fork.StartedProcess;
import dev.buildsandbox.core.key.KeyRule;
import dev.buildsandbox.core.step.Step;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;

/**
 * Adapts a run of protoc. A file that the plugin has filled with arguments counts by its text, in
 * which paths are then portable.
 */
public final class ProtocAdapter implements Adapter {
  /** Xolstice's plugin gives the file a random name. */
  private static final Pattern ARGUMENT_FILE = Pattern.compile("@(.*\\.txt|.*protoc\\d+\\.tmp)");

  @Override
  public Adapted adapt(StartedProcess process, Starter starter) throws IOException {
    List<String> arguments = new ArrayList<>();
    List<Path> files = new ArrayList<>();
    for (String argument : process.arguments()) {
      if (ARGUMENT_FILE.matcher(argument).matches()) {
        Path file = Directories.real(process.directory().resolve(argument.substring(1)));
        files.add(file);
        arguments.addAll(Files.readAllLines(file));
      } else {
        arguments.add(argument);
      }
    }
    return new Adapted(
        new Fork(
            process,
            SourceOrder.keyed(arguments),
            new TreeMap<>(),
            files,
            ProtocWork::new,
            new Protocol.Plain(0)),
        Optional.empty());
  }

  @Override
  public ForkedWork.Factory parseWork(RowReader rows) {
    return ProtocWork::new;
  }

  private static final class ProtocWork extends ForkedWork {
    ProtocWork(Key key) {
      super(key);
    }

    @Override
    public List<KeyRule> rules(
        List<KeyRule> usual, Step step, LogicalEnvironment environment, Settings settings) {
      List<KeyRule> rules = new ArrayList<>(usual);
      rules.add(new SourceOrder());
      return rules;
    }
  }
}
