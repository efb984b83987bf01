package dev.buildsandbox.core.trace;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * How a command ended.
 *
 * @param exitCode null if it has none, as when it was stopped or is still running
 * @param tail the end of its output, with secrets masked
 * @param unrepeatable why its streams must not be replayed
 */
public record Exit(
    @Nullable Integer exitCode,
    long durationMillis,
    Optional<String> failure,
    Ledger ledger,
    FileTrace trace,
    Stragglers stragglers,
    String tail,
    Optional<String> unrepeatable) {
  public static Exit unobserved(
      @Nullable Integer exitCode, long millis, Optional<String> failure, String why, String tail) {
    return new Exit(
        exitCode,
        millis,
        failure,
        Ledger.unobserved(why),
        FileTrace.unobserved(why),
        Stragglers.NONE,
        tail,
        Optional.empty());
  }
}
