package dev.buildsandbox.core.engine;

import dev.buildsandbox.core.cache.StandingResults;
import dev.buildsandbox.core.run.RunResult;
import dev.buildsandbox.core.step.Command;

/** Withdraws the results that would have fitted if a forced run fails. */
record ForcedRun(Command command, StandingResults standing) implements Witness {
  @Override
  public void see(RunResult run) {
    if (run.hasFailedByItself(command)) {
      standing.withdraw();
    }
  }

  @Override
  public void seeCutOff() {
    standing.withdraw();
  }
}
