package dev.buildsandbox.maven.adapter;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.env.KnownTool;
import dev.buildsandbox.core.fork.Fork;
import dev.buildsandbox.core.fork.ForkedWork;
import dev.buildsandbox.core.fork.Protocol;
import dev.buildsandbox.core.fork.StartedProcess;
import dev.buildsandbox.core.rules.MachineProgram;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;

/** Adapts a process that is no more than its command line. */
public final class ToolAdapter implements Adapter {

  public static final String NONE = "(?!)";

  private final long patienceMillis;
  private final String ignored;
  private final String argumentFiles;

  /**
   * @param patienceMillis how long the plugin may take to write any input
   * @param ignored matches the arguments that only say how to reach the network
   * @param argumentFiles matches those that name, after an at sign, a file that the plugin has
   *     filled with more. It counts by its text, in which paths are then portable.
   */
  public ToolAdapter(long patienceMillis, String ignored, String argumentFiles) {
    this.patienceMillis = patienceMillis;
    this.ignored = ignored;
    this.argumentFiles = argumentFiles;
  }

  @Override
  public Adapted adapt(StartedProcess process, Starter starter) throws IOException {
    if (MachineProgram.named(process.program()).isPresent()) {
      throw new SandboxException(
          KnownTool.nameOf(process.program())
              + " depends on the machine or the moment, and not on files");
    }
    List<String> keyed = new ArrayList<>();
    List<Path> files = new ArrayList<>();
    for (String argument : process.arguments()) {
      if (argument.matches(argumentFiles)) {
        Path file = Directories.real(process.directory().resolve(argument.substring(1)));
        files.add(file);
        keyed.add("@" + Fork.digestOf(Files.readAllLines(file), starter.layout()));
      } else if (!argument.matches(ignored)) {
        keyed.add(argument);
      }
    }
    return new Adapted(
        new Fork(
            process,
            keyed,
            new TreeMap<>(),
            files,
            ForkedWork::new,
            new Protocol.Plain(patienceMillis)),
        Optional.empty());
  }
}
