package dev.buildsandbox.core.observed;

import dev.buildsandbox.core.cache.LastRun;
import dev.buildsandbox.core.cache.ReplayConditions;
import dev.buildsandbox.core.cache.Restoration;
import dev.buildsandbox.core.cache.RunMemory;
import dev.buildsandbox.core.cache.StoredResult;
import dev.buildsandbox.core.editor.RelocatedContents;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.replay.ObservedFiles;
import dev.buildsandbox.core.replay.Replay;
import dev.buildsandbox.core.replay.ReplayPlan;
import dev.buildsandbox.core.run.KeyedStep;
import java.io.IOException;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;

/**
 * Decides whether a stored run of a step without declarations fits the workspace as it is, and
 * plans its replay.
 */
final class ObservedRestoration {
  private final KeyedStep keyed;
  private final RunMemory memory;
  private final ObservedFiles workspaceFiles;

  ObservedRestoration(KeyedStep keyed, ObservedFiles workspaceFiles) {
    this.keyed = keyed;
    this.memory = keyed.memory();
    this.workspaceFiles = workspaceFiles;
  }

  /** There are losses if something that the last run made or used is gone, as after a clean. */
  Optional<Restoration> plan(StoredResult result, boolean hasLosses) throws IOException {
    if (!hasOrderOf(result, hasLosses)) {
      return Optional.empty();
    }
    List<Entry> own = memory.lastRun().map(last -> last.result().outputs()).orElse(List.of());
    return ReplayPlan.of(
            workspaceFiles, workspaceFiles, result.produced(), result.conditions(), own)
        .map(
            plan ->
                contents -> {
                  keyed.claims().takeOver(keyed.step(), result.outputs());
                  return new Replay(keyed.step(), plan)
                      .apply(
                          RelocatedContents.toRestore(
                              contents, workspaceFiles.rules()::locatedFormOf),
                          keyed.reporter());
                });
  }

  /**
   * Whether the files whose times a stored run may have compared are in the same order now. After a
   * clean and in a new checkout that does not count, unless one of them is a result of the step's.
   */
  private boolean hasOrderOf(StoredResult result, boolean hasLosses) throws IOException {
    SortedMap<String, String> order = result.conditions().order();
    LastRun last = memory.lastRun().orElse(null);
    if (last == null || order.isEmpty()) {
      return true;
    }
    Set<String> products = last.products();
    result.outputs().forEach(output -> products.add(output.path()));
    if (hasLosses && Collections.disjoint(products, order.keySet())) {
      return true;
    }
    Map<String, Long> times = new HashMap<>();
    for (String name : order.keySet()) {
      FileStatus status = FileStatus.ifReachable(workspaceFiles.layout().workspace().resolve(name));
      times.put(name, status == null ? 0 : status.modified());
    }
    return ReplayConditions.ranked(times).equals(order);
  }
}
