package dev.buildsandbox.core.cache;

import dev.buildsandbox.core.key.Reason;
import dev.buildsandbox.core.ownership.Decision;
import java.util.List;
import java.util.Optional;

/** Whether an action's last result still stands, and why not. */
public sealed interface Freshness {
  List<Reason> reasons();

  /**
   * The result fits, and its outputs are intact. For a declared action, the decision finds that.
   */
  record Fresh(KeyedResult result, Optional<Decision> decision) implements Freshness {
    @Override
    public List<Reason> reasons() {
      return List.of();
    }
  }

  /** A result from a cache would do. */
  record Stale(List<Reason> reasons) implements Freshness {}

  /** No earlier result may be used. */
  record MustRun(List<Reason> reasons) implements Freshness {
    public MustRun(Reason reason) {
      this(List.of(reason));
    }
  }
}
