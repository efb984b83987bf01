package dev.buildsandbox.maven.tools;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.RowReader;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.command.JvmSetup;
import dev.buildsandbox.core.env.KnownTool;
import dev.buildsandbox.core.env.LogicalEnvironment;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.fork.Fork;
import dev.buildsandbox.core.fork.ForkedWork;
import dev.buildsandbox.core.fork.Protocol;
import dev.buildsandbox.core.fork.StartedProcess;
import dev.buildsandbox.core.fork.StartingShell;
import dev.buildsandbox.core.key.KeyRule;
import dev.buildsandbox.core.resolve.Program;
import dev.buildsandbox.core.step.Step;
import dev.buildsandbox.maven.adapter.Adapter;
import dev.buildsandbox.maven.adapter.ShellLine;
import dev.buildsandbox.maven.adapter.SourceOrder;
import dev.buildsandbox.maven.rules.ProjectName;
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
 * Adapts a run of javac or Javadoc. Their plugins put the arguments into files, which count by
 * their text.
 */
public final class JdkToolAdapter implements Adapter {
  /** The plugins ask for the version before each run. */
  @Override
  public boolean isWorthAStep(StartedProcess process) {
    return ShellLine.wordsOf(process).orElse(process.arguments()).stream()
        .noneMatch(word -> word.matches("(-J)?--?version"));
  }

  @Override
  public Adapted adapt(StartedProcess started, Starter starter) throws IOException {
    // Older releases of Plexus start the tool through a shell.
    List<String> words = ShellLine.wordsOf(started).orElse(List.of());
    StartedProcess process =
        words.isEmpty()
            ? started
            : new StartingShell(started)
                .skipTo(Path.of(words.get(0)), words.subList(1, words.size()));
    if (!List.of("javac", "javadoc").contains(KnownTool.nameOf(process.program()))
        || Program.jdkOf(process.executable().orElseThrow()) == null) {
      throw new SandboxException(process.program() + " is no tool of a JDK");
    }
    List<String> keyed = new ArrayList<>();
    List<Path> files = new ArrayList<>();
    for (String argument : process.arguments()) {
      if (argument.startsWith("@")) {
        Path file = Directories.real(process.directory().resolve(argument.substring(1)));
        files.add(file);
        keyed.addAll(new Value(Files.readString(file, ISO_8859_1)).text().lines().toList());
      } else {
        keyed.add(argument);
      }
    }
    return new Adapted(
        new Fork(
            process,
            SourceOrder.keyed(keyed),
            new TreeMap<>(),
            files,
            ToolWork::new,
            new Protocol.Plain(0)),
        Optional.empty());
  }

  @Override
  public ForkedWork.Factory parseWork(RowReader rows) {
    return ToolWork::new;
  }

  private static final class ToolWork extends ForkedWork {
    ToolWork(Key key) {
      super(key);
    }

    @Override
    protected JvmSetup jvmSetup() {
      return JvmSetup.OF_A_JDK_TOOL;
    }

    @Override
    public List<KeyRule> rules(
        List<KeyRule> usual, Step step, LogicalEnvironment environment, Settings settings) {
      return Stream.concat(
              usual.stream(),
              Stream.of(
                  new SourceOrder(),
                  RebuiltJars.anywhere(step.layout()),
                  new ProjectName(step.layout().workspace())))
          .toList();
    }
  }
}
