package dev.buildsandbox.core.replay;

import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.base.AtomicFiles;
import dev.buildsandbox.core.base.Progress;
import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.editor.OutputTree;
import dev.buildsandbox.core.editor.PendingFiles;
import dev.buildsandbox.core.editor.WorkspaceEditor;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.step.Step;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** Does to the workspace what a stored run did. */
public final class Replay {
  private static final long SPREAD_NANOS = 1_000_000;

  private final Step step;
  private final ReplayPlan plan;

  public Replay(Step step, ReplayPlan plan) {
    this.step = step;
    this.plan = plan;
  }

  /**
   * Gets all content before it touches anything. False, with nothing changed, if somebody has saved
   * a file meanwhile.
   */
  public boolean apply(OutputTree.Contents contents, Reporter reporter) throws IOException {
    Layout layout = step.layout();
    WorkspaceEditor editor = new WorkspaceEditor(step, Map.of(), null, reporter);
    AtomicFiles.deleteLeftovers(layout.stateDirectory(true));
    try (PendingFiles pending = PendingFiles.inBuildDirectory(layout)) {
      Map<String, Long> times = times(pending.clock());
      pending.prepare(plan.writes, contents, times, new Progress(reporter, "writing outputs"));
      if (!areUnchanged(plan.toRemove) || !areUnchanged(plan.replaced)) {
        return false;
      }
      editor.apply(plan.changes(), pending, times);
    }
    editor.apply(plan.finalModes());
    return true;
  }

  /** Every file gets the present time, in the order in which the command wrote them. */
  private Map<String, Long> times(long clock) {
    NavigableMap<Long, Long> byOffset = new TreeMap<>();
    for (Entry output : plan.outputs.values()) {
      if (output.isFile()) {
        byOffset.put(output.time(), clock);
      }
    }
    long step = Math.max(1, Math.min(1000, SPREAD_NANOS / (byOffset.size() + 1)));
    long time = clock;
    for (Map.Entry<Long, Long> offset : byOffset.entrySet()) {
      offset.setValue(time);
      time += step;
    }
    Map<String, Long> times = new HashMap<>();
    for (Entry output : plan.outputs.values()) {
      if (output.isFile()) {
        times.put(output.path(), requireNonNull(byOffset.get(output.time())));
      }
    }
    return times;
  }

  private boolean areUnchanged(Map<String, FileStatus> planned) throws IOException {
    for (Map.Entry<String, FileStatus> path : planned.entrySet()) {
      if (!path.getValue().isDirectory()
          && !path.getValue().sameAs(FileStatus.of(pathOf(path.getKey())))) {
        return false;
      }
    }
    return true;
  }

  private Path pathOf(String name) {
    return plan.workspaceFiles.layout().workspace().resolve(name);
  }
}
