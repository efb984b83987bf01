package dev.buildsandbox.core.cache;

import dev.buildsandbox.core.key.Reason;
import java.io.IOException;
import java.util.List;

/** Whether a step's last result still stands, and why not. */
public sealed interface Freshness {
  List<Reason> reasons();

  /** The result fits, and its outputs are intact. */
  record Fresh(KeyedResult result, Confirmation confirmation) implements Freshness {
    @Override
    public List<Reason> reasons() {
      return List.of();
    }
  }

  /** Records that the build goes on with outputs that were in place already. */
  interface Confirmation {
    void record() throws IOException;
  }

  /**
   * A result from a cache would do.
   *
   * @param hasLosses whether something that the last run made or used is gone, as after a clean
   */
  record Stale(List<Reason> reasons, boolean hasLosses) implements Freshness {
    public Stale(List<Reason> reasons) {
      this(reasons, false);
    }
  }

  /** No earlier result may be used. */
  record MustRun(List<Reason> reasons) implements Freshness {
    public MustRun(Reason reason) {
      this(List.of(reason));
    }
  }
}
