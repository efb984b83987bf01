package dev.buildsandbox.core.inspect;

import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.engine.ActionContext;
import dev.buildsandbox.core.env.Secrets;
import java.io.IOException;

/** What can be done with an action besides running it. */
public enum Inspection {
  ENV,
  EXPLAIN,
  LEARN,
  AUDIT,
  SHELL;

  public boolean runsTheCommand() {
    return this == LEARN || this == AUDIT;
  }

  /** Whether it needs the command line, which for another plugin's process is not kept. */
  public boolean startsAProcess() {
    return runsTheCommand() || this == SHELL;
  }

  /** Throws if it fails or, for an audit, finds a fault. */
  public void apply(ActionContext job) throws IOException {
    Secrets secrets = job.environment(null).secrets();
    try {
      switch (this) {
        case ENV -> EnvironmentTable.print(job);
        case EXPLAIN -> Explanation.print(job);
        case LEARN -> Learning.run(job);
        case AUDIT -> Audit.run(job);
        case SHELL -> ShellSession.run(job);
      }
    } catch (SandboxException e) {
      throw new SandboxException(secrets.mask(String.valueOf(e.getMessage())));
    }
  }
}
