package dev.buildsandbox.core.replay;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.base.AtomicFiles;
import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Progress;
import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.editor.OutputTree;
import dev.buildsandbox.core.editor.PendingFiles;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.step.Layout;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;

/** Does to the workspace what a stored run did. */
public record Replay(ReplayPlan plan) {
  private static final long SPREAD_NANOS = 1_000_000;

  /**
   * Gets all content before it touches anything. False, with nothing changed, if somebody has saved
   * a file meanwhile.
   */
  public boolean apply(OutputTree.Contents contents, Reporter reporter) throws IOException {
    Layout layout = plan.view.layout();
    AtomicFiles.deleteLeftovers(layout.stateDirectory(true));
    try (PendingFiles pending = PendingFiles.inBuildDirectory(layout)) {
      Map<String, Long> times = times(pending.clock());
      pending.prepare(plan.writes, contents, times, new Progress(reporter, "writing outputs"));
      if (!areUnchanged(plan.doomed) || !areUnchanged(plan.replaced)) {
        return false;
      }
      unlockDirectories();
      for (Map.Entry<String, FileStatus> doomed : plan.doomed.descendingMap().entrySet()) {
        Path path = pathOf(doomed.getKey());
        // A directory stays if our files are in it, or something has appeared there.
        if (!doomed.getValue().isDirectory() || Directories.list(path).isEmpty()) {
          Files.delete(path);
        }
      }
      for (Entry write : plan.writes) {
        if (pending.arrivesInTree(write)) {
          times.remove(write.path());
        } else if (!write.isDirectory()) {
          pending.moveIntoPlace(write);
          times.remove(write.path());
        } else if (!Files.isDirectory(pathOf(write.path()), NOFOLLOW_LINKS)) {
          Files.createDirectory(pathOf(write.path()));
          setPermissions(write, 0700);
        }
      }
      for (Map.Entry<String, Long> time : times.entrySet()) {
        Files.setLastModifiedTime(
            pathOf(time.getKey()), FileTime.from(time.getValue(), TimeUnit.NANOSECONDS));
      }
    }
    for (Entry output : plan.outputs.values()) {
      if (output.isDirectory() && output.mode() != 0) {
        setPermissions(output, 0);
      }
    }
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

  /** Gives those that are there their permissions, and lets their owner write in them for now. */
  private void unlockDirectories() throws IOException {
    PresentTree present = new PresentTree(plan.view.layout().workspace());
    for (Entry output : plan.outputs.values()) {
      if (output.isDirectory() && present.isDirectory(output.path())) {
        setPermissions(output, 0700);
      }
    }
  }

  private void setPermissions(Entry directory, int more) throws IOException {
    FileStatus now = requireNonNull(FileStatus.of(pathOf(directory.path())));
    int wanted = plan.view.umask().permissionsOf(directory) | more;
    if (now.permissions() != wanted) {
      Files.setAttribute(pathOf(directory.path()), "unix:mode", wanted | (now.mode() & 02000));
    }
  }

  private Path pathOf(String name) {
    return plan.view.layout().workspace().resolve(name);
  }
}
