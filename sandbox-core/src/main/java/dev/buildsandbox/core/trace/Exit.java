package dev.buildsandbox.core.trace;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * How a step's work ended, and what it was seen to do.
 *
 * @param exitCode null if it has none, as when it was stopped or is still running
 * @param timedOut whether it reached its own time limit
 * @param tail the end of its output, with secrets masked
 * @param unrepeatable why its streams must not be replayed
 * @param homeTrouble why some of what it printed or used could not be written to {@code
 *     sandbox.home}
 */
public record Exit(
    @Nullable Integer exitCode,
    boolean timedOut,
    long durationMillis,
    Optional<String> failure,
    Ledger ledger,
    FileTrace trace,
    LeftoverProcesses leftovers,
    String tail,
    Optional<String> unrepeatable,
    Optional<String> homeTrouble) {
  public static Exit unobserved(
      @Nullable Integer exitCode,
      boolean timedOut,
      long millis,
      Optional<String> failure,
      String why,
      String tail) {
    return new Exit(
        exitCode,
        timedOut,
        millis,
        failure,
        Ledger.unobserved(why),
        FileTrace.unobserved(why),
        LeftoverProcesses.NONE,
        tail,
        Optional.empty(),
        Optional.empty());
  }

  public Exit with(FileTrace other) {
    return new Exit(
        exitCode,
        timedOut,
        durationMillis,
        failure,
        ledger,
        other,
        leftovers,
        tail,
        unrepeatable,
        homeTrouble);
  }
}
