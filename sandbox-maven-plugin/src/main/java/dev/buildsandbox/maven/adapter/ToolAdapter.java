package dev.buildsandbox.maven.adapter;

import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.env.KnownTool;
import dev.buildsandbox.core.fork.Fork;
import dev.buildsandbox.core.fork.ForkedWork;
import dev.buildsandbox.core.fork.Protocol;
import dev.buildsandbox.core.fork.StartedProcess;
import dev.buildsandbox.core.rules.MachineProgram;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;

/** Adapts a process that is no more than its command line. */
public final class ToolAdapter implements Adapter {
  public static final String NONE = "(?!)";

  private final long patienceMillis;
  private final String ignored;

  /**
   * @param patienceMillis how long the plugin may take to write any input
   * @param ignored matches the arguments that only say how to reach the network
   */
  public ToolAdapter(long patienceMillis, String ignored) {
    this.patienceMillis = patienceMillis;
    this.ignored = ignored;
  }

  @Override
  public Adapted adapt(StartedProcess process, Starter starter) {
    if (MachineProgram.named(process.program()).isPresent()) {
      throw new SandboxException(
          KnownTool.nameOf(process.program())
              + " depends on the machine or the moment, and not on files");
    }
    List<String> keyed =
        process.arguments().stream().filter(argument -> !argument.matches(ignored)).toList();
    return new Adapted(
        new Fork(
            process,
            keyed,
            new TreeMap<>(),
            List.of(),
            ForkedWork::new,
            new Protocol.Plain(patienceMillis)),
        Optional.empty());
  }
}
