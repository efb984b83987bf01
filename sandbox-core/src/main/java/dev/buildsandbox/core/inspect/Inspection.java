package dev.buildsandbox.core.inspect;

import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.engine.StepContext;
import dev.buildsandbox.core.env.Secrets;
import java.io.IOException;

/** What can be done with a step besides running it. */
public enum Inspection {
  ENV,
  EXPLAIN,
  LEARN,
  AUDIT,
  SHELL,
  /** Only checks its parameters. The caller then asks the step why it will not be cached. */
  PREDICT;

  public boolean runsTheCommand() {
    return this == LEARN || this == AUDIT;
  }

  /** Whether it needs the command line, which for another plugin's process is not kept. */
  public boolean startsAProcess() {
    return runsTheCommand() || this == SHELL;
  }

  /** Throws if it fails or, for an audit, finds a fault. */
  public void apply(StepContext context) throws IOException {
    Secrets secrets = context.environment(null).secrets();
    try {
      switch (this) {
        case ENV -> EnvironmentTable.print(context);
        case EXPLAIN -> Explanation.print(context);
        case LEARN -> Learning.run(context);
        case AUDIT -> Audit.run(context);
        case SHELL -> ShellSession.run(context);
        case PREDICT -> {}
      }
    } catch (SandboxException e) {
      throw new SandboxException(secrets.mask(String.valueOf(e.getMessage())));
    }
  }
}
