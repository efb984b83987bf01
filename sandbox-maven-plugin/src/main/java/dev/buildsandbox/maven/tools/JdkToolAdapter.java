package dev.buildsandbox.maven.tools;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.RowReader;
import dev.buildsandbox.core.base.RowWriter;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.command.JvmSetup;
import dev.buildsandbox.core.env.KnownTool;
import dev.buildsandbox.core.fork.Fork;
import dev.buildsandbox.core.fork.ForkedWork;
import dev.buildsandbox.core.fork.Protocol;
import dev.buildsandbox.core.fork.StartedProcess;
import dev.buildsandbox.core.fork.StartingShell;
import dev.buildsandbox.core.resolve.Program;
import dev.buildsandbox.core.run.KeyedStep;
import dev.buildsandbox.core.run.Miss;
import dev.buildsandbox.maven.adapter.Adapter;
import dev.buildsandbox.maven.adapter.ArgumentFiles;
import dev.buildsandbox.maven.adapter.ShellLine;
import dev.buildsandbox.maven.adapter.SourceOrder;
import dev.buildsandbox.maven.adapter.ToolWork;
import dev.buildsandbox.maven.rules.JarPart;
import dev.buildsandbox.maven.rules.ToolRules;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;

/**
 * Adapts a run of javac or Javadoc. Their plugins put the arguments into files, which count by
 * their text.
 */
public final class JdkToolAdapter implements Adapter {
  /** One entry of a class path. A jar that this misses counts whole. */
  private static final Pattern JAR =
      Pattern.compile("(?:^|[:=\"'])(/[^:\"'\\x00]+\\.jar)(?=$|[:\"'])");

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
    ArgumentFiles given = ArgumentFiles.of(process, ArgumentFiles.afterAtSign(".+"));
    List<Path> jars =
        given.arguments().stream()
            .flatMap(line -> JAR.matcher(line).results())
            .map(jar -> Directories.real(Path.of(jar.group(1))))
            .distinct()
            .toList();
    return new Adapted(
        new Fork(
            process,
            SourceOrder.keyed(given.arguments()),
            new TreeMap<>(),
            given.files(),
            key -> new JdkToolWork(key, jars),
            new Protocol.Plain(0)),
        Optional.empty());
  }

  @Override
  public ForkedWork.Factory parseWork(RowReader rows) throws IOException {
    List<Path> jars = rows.eachInOrder("jar").stream().map(Path::of).toList();
    return key -> new JdkToolWork(key, jars);
  }

  private static final class JdkToolWork extends ToolWork {
    private final List<Path> jars;

    JdkToolWork(Key key, List<Path> jars) {
      super(key, step -> ToolRules.ofJdkTool(jars, step.layout()));
      this.jars = jars;
    }

    @Override
    protected JvmSetup jvmSetup() {
      return JvmSetup.OF_A_JDK_TOOL;
    }

    @Override
    protected void print(RowWriter rows) throws IOException {
      super.print(rows);
      rows.addEach("jar", jars.stream().map(Path::toString).toList());
    }

    @Override
    public boolean stampsItsFiles() {
      return true;
    }

    @Override
    public Miss explain(KeyedStep keyed, Miss miss) {
      return new Miss(
          miss.reasons().stream()
              .map(reason -> JarPart.withNameOfJar(reason, jars, keyed.layout()))
              .toList(),
          miss.earlier());
    }
  }
}
