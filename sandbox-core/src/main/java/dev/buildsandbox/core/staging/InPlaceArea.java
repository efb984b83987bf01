package dev.buildsandbox.core.staging;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Progress;
import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.editor.DisplacedFiles;
import dev.buildsandbox.core.editor.OutputTree;
import dev.buildsandbox.core.editor.WorkspaceEditor;
import dev.buildsandbox.core.files.Disk;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.files.Snapshot;
import dev.buildsandbox.core.key.Dependency;
import dev.buildsandbox.core.key.Reason;
import dev.buildsandbox.core.key.ToolDependency;
import dev.buildsandbox.core.key.World;
import dev.buildsandbox.core.ownership.Change;
import dev.buildsandbox.core.ownership.Decision;
import dev.buildsandbox.core.ownership.FileEffects;
import dev.buildsandbox.core.ownership.InPlaceRule;
import dev.buildsandbox.core.ownership.OutputLinks;
import dev.buildsandbox.core.ownership.OutputRule;
import dev.buildsandbox.core.ownership.StatusListing;
import dev.buildsandbox.core.ownership.WorkspaceScan;
import dev.buildsandbox.core.ownership.WorkspaceState;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.step.Output;
import dev.buildsandbox.core.step.Step;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Keeps the promises about outputs for a command that runs in the workspace itself. */
public final class InPlaceArea implements OutputArea {
  private final OutputTree tree;
  private final Step step;
  private final Reporter reporter;
  private final DisplacedFiles displaced;
  private final Map<String, Snapshot.Item> before;
  private final List<Entry> saved = new ArrayList<>();
  private final InPlaceJournal journal;
  private final Baseline baseline;

  /** Removes the old outputs, so that the command starts as in a sandbox, and saves the rest. */
  public InPlaceArea(OutputTree tree, Reporter reporter) throws IOException {
    this.tree = tree;
    this.step = tree.step();
    this.reporter = reporter;
    this.displaced = DisplacedFiles.fresh(step.layout());
    WorkspaceScan scan = new WorkspaceScan(step, tree.index());
    for (String output : step.declarations().outputPaths()) {
      scan.addTree(output);
      Snapshot.Item top = scan.found().get(output);
      if (top != null
          && scan.isUsersLinkToDirectory(top.entry(), tree.records().current())
          && !OutputLinks.behind(step, List.of(top.entry())).isEmpty()) {
        throw OutputLinks.ambiguous(output, step.layout());
      }
    }
    this.before = scan.addAll(tree.records().current().paths()).found();
    List<Change> changes =
        InPlaceRule.beforeRun(tree.records().stateWith(before, tree.inputs()::find));
    Map<String, Entry> visible = new HashMap<>();
    for (Snapshot.Item item : before.values()) {
      if (step.declarations().isOutput(item.entry().path())) {
        visible.put(item.entry().path(), item.entry());
      }
    }
    changes.addAll(copiesBehindLinks(visible.values(), changes));
    for (Change change : changes) {
      if (change.kind() == Change.Kind.DISPLACE || change.kind() == Change.Kind.COPY_ASIDE) {
        saved.add(change.entry());
      }
      if (change.removes()) {
        visible.remove(change.path());
      }
    }
    this.journal = new InPlaceJournal(step, visible.keySet(), displaced);
    try {
      List<String> gone = new WorkspaceEditor(step, before, displaced, reporter).apply(changes);
      for (Change change : changes) {
        if (change.kind() == Change.Kind.DELETE) {
          gone.add(change.path());
        }
      }
      for (String path : gone) {
        before.remove(path);
        visible.remove(path);
      }
      for (Output output : step.declarations().outputs()) {
        Directories.create(step.layout().workspace().resolve(output.startingDirectory()));
      }
      Directories.create(step.invocation().workingDirectory());
      this.baseline =
          new Baseline(step.layout().workspace(), new ArrayList<>(visible.values()), null);
    } catch (IOException | RuntimeException e) {
      journal.close();
      throw e;
    }
  }

  /** The command may write through a link that stays among its outputs. */
  private List<Change> copiesBehindLinks(Collection<Entry> found, List<Change> planned)
      throws IOException {
    Set<String> leaving = new HashSet<>();
    Set<String> handled = new HashSet<>();
    for (Change change : planned) {
      handled.add(change.path());
      if (change.kind() != Change.Kind.COPY_ASIDE) {
        leaving.add(change.path());
      }
    }
    WorkspaceScan scan = new WorkspaceScan(step, tree.index());
    Set<String> reached = new HashSet<>();
    List<Entry> ways = found.stream().filter(file -> !leaving.contains(file.path())).toList();
    for (List<String> names = OutputLinks.behind(step, ways);
        reached.addAll(names);
        names = OutputLinks.behind(step, ways)) {
      for (String name : names) {
        scan.addTree(name);
      }
      ways = scan.found().values().stream().map(Snapshot.Item::entry).toList();
    }
    WorkspaceState behind = tree.records().stateWith(scan.found(), path -> null);
    List<Change> copies = new ArrayList<>();
    for (Snapshot.Item item : scan.found().values()) {
      Entry file = item.entry();
      if (file.isFile() && !handled.contains(file.path()) && behind.mayBeUsersWork(file)) {
        copies.add(new Change(Change.Kind.COPY_ASIDE, file));
      }
    }
    return copies;
  }

  @Override
  public Baseline baseline() {
    return baseline;
  }

  /** Owns what was written, by a failed command too, and keeps only the copies that are needed. */
  @Override
  public void finish(Collector collector, World world, Progress progress, RunRecord.Builder record)
      throws IOException {
    StatusListing after =
        StatusListing.of(
            Disk.withoutNotes(),
            step.layout(),
            step.declarations().outputPaths(),
            step.declarations().outputDirectories());
    FileEffects produced = collector.collect(after, baseline, progress);
    Decision decision =
        OutputRule.reconcile(tree.records().stateWith(before, this::given), produced);
    List<Dependency> neighbours = separateOutputs(after, produced, record);
    WorkspaceScan scan = new WorkspaceScan(step, tree.index());
    for (Entry original : saved) {
      scan.add(original.path());
    }
    List<Change> changes =
        InPlaceRule.afterRun(
            tree.records().stateWith(scan.found(), this::given), saved, decision.changes());
    tree.records().extend(decision.next());
    tree.record(
        decision, new WorkspaceEditor(step, scan.found(), displaced, reporter).apply(changes));
    journal.complete();
    for (Change change : changes) {
      if (change.note() == Change.Note.KEPT) {
        record.changedMeanwhile().add(Reason.Kind.INPUT_CHANGED, change.path());
      }
    }
    record.dependOn(world.stateOf(neighbours));
  }

  /** A command adds outputs among its inputs, and a formatter writes files back unchanged. */
  @Override
  public boolean isOwnWrite(String name) throws IOException {
    if (!step.declarations().isOutput(name)) {
      return false;
    }
    Entry input = tree.inputs().find(name);
    Path path = step.layout().workspace().resolve(name);
    return input == null
        || input.isDirectory()
        || (input.isFile() && Files.isRegularFile(path) && Digest.of(path).equals(input.digest()));
  }

  /** Deletes those that the step created. Any other is the user's to fix. */
  @Override
  public void withdraw(Collection<String> outputs) throws IOException {
    Map<String, Snapshot.Item> now = new WorkspaceScan(step, tree.index()).addAll(outputs).found();
    new WorkspaceEditor(step, now, null, reporter)
        .apply(InPlaceRule.withdraw(tree.records().stateWith(now, tree.inputs()::find), outputs));
  }

  /** If the run was not finished, the next build clears up after it. */
  @Override
  public void close() throws IOException {
    journal.close();
  }

  private @Nullable Entry given(String path) {
    Entry found = baseline.find(path);
    return found != null ? found : tree.inputs().find(path);
  }

  /**
   * Gives the record the true outputs, and returns the other files among them. A command may have
   * skipped work because those were there, so its result stands only while they are.
   */
  private List<Dependency> separateOutputs(
      StatusListing after, FileEffects produced, RunRecord.Builder record) throws IOException {
    Map<String, Entry> outputs = new LinkedHashMap<>();
    for (Entry output : produced.outputs()) {
      outputs.put(output.path(), output);
    }
    List<Dependency> neighbours = new ArrayList<>();
    for (Snapshot.Item found : baseline.files().values()) {
      String name = found.entry().path();
      if (found.entry().isDirectory() || tree.inputs().find(name) != null) {
        continue;
      }
      FileStatus status = after.nodes().get(name);
      boolean blind = produced.unread().contains(name);
      boolean removed = produced.removed().remove(name);
      if (status != null && baseline.isUntouched(name, status)) {
        neighbours.add(
            baseline.wasIgnored(name)
                ? new ToolDependency.ToolPresence(name)
                : new ToolDependency.ToolContent(name));
      } else if (!removed
          && found.entry().hasContentOf(outputs.getOrDefault(name, found.entry()))) {
        // One that the command wrote as it was may be its own, and then its content counts.
        neighbours.add(new ToolDependency.ToolContent(name));
        if (!blind) {
          outputs.remove(name);
        }
      } else if (!blind) {
        record.changedMeanwhile().add(Reason.Kind.INPUT_CHANGED, name);
      }
    }
    record.produce(produced.withOutputs(new ArrayList<>(outputs.values())));
    return neighbours;
  }
}
