package dev.buildsandbox.core.cache;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.key.ObservedState;
import java.io.IOException;
import java.nio.file.InvalidPathException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * The results that say how a run will end, although it takes place all the same. They are gathered
 * before it changes the workspace, so that they can be withdrawn if it ends otherwise.
 */
public final class StandingResults {
  private final CachedResults local;
  private final Optional<SharedResults> shared;
  private final Set<Digest> keys = new HashSet<>();
  private final Map<Digest, SharedResults.Found> onServer = new HashMap<>();

  public StandingResults(CachedResults local, Optional<SharedResults> shared) {
    this.local = local;
    this.shared = shared;
  }

  /** Adds the last result of this checkout, which no cache needs to have. */
  public void add(KeyedResult last) {
    keys.add(last.key());
  }

  /** Adds those that fit the present state, with some of that assumed to be otherwise. */
  public void addThoseThatFit(ObservedState assumed) {
    try {
      keys.addAll(local.keysThatFit(assumed));
    } catch (IOException | InvalidPathException e) {
      warn(e);
    }
    for (SharedResults.Found found :
        shared.map(remote -> remote.allThatFit(assumed)).orElse(List.of())) {
      keys.add(found.stored().key());
      onServer.put(found.name(), found);
    }
  }

  public void withdraw() {
    for (Digest key : keys) {
      try {
        local.withdrawals().add(key);
      } catch (IOException e) {
        warn(e);
      }
    }
    boolean isMarked = true;
    for (SharedResults.Found found : onServer.values()) {
      isMarked &= shared.orElseThrow().withdraw(found);
    }
    if (!isMarked) {
      local
          .reporter()
          .warn(
              "its earlier result is withdrawn on this machine, but the remote cache still gives it to others. To withdraw it there, repeat this build with -Dsandbox.force in a job that may upload.");
    } else if (!keys.isEmpty()) {
      local.reporter().info("its earlier result is withdrawn, and no later build will get it.");
    }
  }

  private void warn(Exception cause) {
    local
        .reporter()
        .warnOnce(
            "withdrawal",
            "an earlier result may stay in the cache even if this run refutes it: "
                + SandboxException.describe(cause)
                + ".");
  }
}
