package dev.buildsandbox.core.engine;

import dev.buildsandbox.core.cache.StandingResults;
import dev.buildsandbox.core.recording.RunRecord;

/** Withdraws the results that would have fitted if a forced run fails. */
final class ForcedRun implements RunListener {

  private final StandingResults standing;

  ForcedRun(StandingResults standing) {
    this.standing = standing;
  }

  @Override
  public void onEnd(RunRecord run) {
    if (run.hasFailedByItself()) {
      standing.withdraw();
    }
  }

  @Override
  public void onCutOff() {
    standing.withdraw();
  }
}
