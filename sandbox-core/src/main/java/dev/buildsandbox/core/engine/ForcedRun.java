package dev.buildsandbox.core.engine;

import dev.buildsandbox.core.cache.StandingResults;
import dev.buildsandbox.core.recording.RunRecord;

/** Withdraws the results that would have fitted if a forced run fails. */
record ForcedRun(StandingResults standing) implements Witness {
  @Override
  public void see(RunRecord run) {
    if (run.hasFailedByItself()) {
      standing.withdraw();
    }
  }

  @Override
  public void seeCutOff() {
    standing.withdraw();
  }
}
