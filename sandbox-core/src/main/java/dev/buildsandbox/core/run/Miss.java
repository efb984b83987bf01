package dev.buildsandbox.core.run;

import dev.buildsandbox.core.cache.StoredResult;
import dev.buildsandbox.core.key.Reason;
import java.util.List;
import java.util.Optional;

/**
 * Why no result fitted.
 *
 * @param earlier the result that the reasons compare with, if the cache still has it
 * @param advice what would have made it a hit, for the log
 */
public record Miss(List<Reason> reasons, Optional<StoredResult> earlier, Optional<String> advice) {
  public Miss(List<Reason> reasons, Optional<StoredResult> earlier) {
    this(reasons, earlier, Optional.empty());
  }
}
