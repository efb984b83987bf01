package dev.buildsandbox.core.staging;

import dev.buildsandbox.core.base.ProcessLock;
import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.base.SandboxHome;
import dev.buildsandbox.core.editor.DisplacedFiles;
import dev.buildsandbox.core.editor.WorkspaceEditor;
import dev.buildsandbox.core.files.DigestIndex;
import dev.buildsandbox.core.files.Disk;
import dev.buildsandbox.core.files.RelativePaths;
import dev.buildsandbox.core.files.Snapshot;
import dev.buildsandbox.core.ownership.Change;
import dev.buildsandbox.core.ownership.Decision;
import dev.buildsandbox.core.ownership.FormerRule;
import dev.buildsandbox.core.ownership.InPlaceRule;
import dev.buildsandbox.core.ownership.OwnershipFile;
import dev.buildsandbox.core.ownership.OwnershipStore;
import dev.buildsandbox.core.ownership.WorkspaceScan;
import dev.buildsandbox.core.ownership.WorkspaceState;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.step.Step;
import dev.buildsandbox.core.step.StepId;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Clears what no step of this build would: what killed runs left, and the outputs of executions
 * that were renamed or removed.
 */
public final class Housekeeping {

  /** A command outlives a killed build by its grace period. */
  private static final long OUTLIVES_BUILD_MILLIS = InPlaceJournal.BEAT_MILLIS + 3000;

  private final Step step;
  private final SandboxHome home;
  private final long buildStartMillis;
  private final Reporter reporter;

  /**
   * @param buildStartMillis whatever is newer than this is the present build's work
   */
  public Housekeeping(Step step, SandboxHome home, long buildStartMillis, Reporter reporter) {
    this.step = step;
    this.home = home;
    this.buildStartMillis = buildStartMillis;
    this.reporter = reporter;
  }

  public void clearKilledRuns(@Nullable ProcessLock own) throws IOException {
    for (boolean inBuildDirectory : List.of(true, false)) {
      Path directory = step.layout().stateDirectory(inBuildDirectory);
      for (String name : OwnershipFile.namesIn(Disk.withoutNotes(), directory)) {
        if (!name.startsWith(InPlaceJournal.PREFIX)) {
          continue;
        }
        String slot = name.substring(InPlaceJournal.PREFIX.length());
        boolean isLocked = slot.equals(step.slot()) && own != null;
        try (ProcessLock lock = isLocked ? null : ProcessLock.tryAcquire(home.lock(slot))) {
          if (isLocked || lock != null) {
            clearKilledRun(
                directory.resolve(name),
                slot.equals(step.slot()) ? "its last run" : "another step's run");
          }
        }
      }
    }
  }

  public void clearFormerExecutions(Predicate<String> isConfigured) throws IOException {
    for (String execution :
        OwnershipStore.executionsBeside(
            step, id -> !id.equals(step.id().execution()) && !isConfigured.test(id))) {
      // With this step's declarations, so that a file which it names as an input stays.
      Step former = step.with(new StepId(step.id().module(), execution));
      OwnershipStore records = new OwnershipStore(former, home, Disk.withoutNotes(), reporter);
      Map<String, Snapshot.Item> now =
          new WorkspaceScan(former, DigestIndex.transientOne())
              .addAll(records.current().paths())
              .found();
      Decision decision =
          FormerRule.clear(records.stateWith(now, path -> null), buildStartMillis * 1_000_000);
      new WorkspaceEditor(former, now, null, reporter).apply(decision.changes());
      records.replace(decision.next());
    }
  }

  private void clearKilledRun(Path file, String whose) throws IOException {
    InPlaceJournal.Content journal =
        InPlaceJournal.FORMAT.readIfIntact(file, InPlaceJournal.Content::parse);
    if (journal == null) {
      return;
    }
    reporter.warn(
        "%s was killed while it wrote to the workspace, and what it created is taken away. Any files that it replaced are under %s/displaced."
            .formatted(whose, Layout.STATE));
    // Whatever is newer than that run, or than this build, is somebody else's.
    long end = Math.min(file.toFile().lastModified() + OUTLIVES_BUILD_MILLIS, buildStartMillis);
    DigestIndex index = DigestIndex.transientOne();
    OwnershipStore records = new OwnershipStore(step, home, Disk.withoutNotes(), reporter);

    List<String> outputs = outputsOf(journal);
    WorkspaceScan scan =
        new WorkspaceScan(step.with(step.declarations().withOutputs(outputs)), index);
    for (String output : outputs) {
      scan.addTree(output);
    }
    WorkspaceState after = records.stateWith(scan.found(), path -> null);
    List<Change> cleared =
        InPlaceRule.afterKill(
            after,
            item -> {
              String path = item.entry().path();
              return !journal.before().contains(path)
                  && item.status().changed() / 1_000_000 <= end
                  && outputs.stream().anyMatch(output -> RelativePaths.isAtOrBelow(path, output));
            });
    new WorkspaceEditor(step, after.now(), null, reporter).apply(cleared);
    for (Change change : cleared) {
      after.now().remove(change.path());
    }
    for (String name : journal.displaced()) {
      DisplacedFiles displaced = new DisplacedFiles(step.layout(), name);
      new WorkspaceEditor(step, after.now(), displaced, reporter)
          .apply(
              InPlaceRule.savedBeforeKill(
                  after, displaced.files(index), journal.before(), cleared));
    }
    Files.delete(file);
  }

  /** A journal of version 1 does not name them, but lists those that existed. */
  private static List<String> outputsOf(InPlaceJournal.Content journal) {
    return journal.displaced().isEmpty()
        ? journal.before().stream()
            .filter(path -> !journal.before().contains(RelativePaths.parentOf(path)))
            .toList()
        : List.copyOf(journal.outputs());
  }
}
