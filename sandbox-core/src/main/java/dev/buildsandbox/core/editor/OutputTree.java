package dev.buildsandbox.core.editor;

import dev.buildsandbox.core.base.AtomicFiles;
import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Progress;
import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.files.DigestIndex;
import dev.buildsandbox.core.files.Disk;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.files.Snapshot;
import dev.buildsandbox.core.ownership.Change;
import dev.buildsandbox.core.ownership.Decision;
import dev.buildsandbox.core.ownership.FileEffects;
import dev.buildsandbox.core.ownership.OutputClaims;
import dev.buildsandbox.core.ownership.OutputRule;
import dev.buildsandbox.core.ownership.OwnershipStore;
import dev.buildsandbox.core.ownership.WorkspaceScan;
import dev.buildsandbox.core.step.Step;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Brings the workspace in line with a result: scans it, asks the rule, and has the editor act. */
public final class OutputTree {

  private final Step step;
  private final Snapshot inputs;
  private final OwnershipStore records;
  private final Disk disk;
  private final DigestIndex index;
  private final OutputClaims claims;

  public OutputTree(
      Step step,
      Snapshot inputs,
      OwnershipStore records,
      Disk disk,
      DigestIndex index,
      OutputClaims claims) {
    this.step = step;
    this.inputs = inputs;
    this.records = records;
    this.disk = disk;
    this.index = index;
    this.claims = claims;
  }

  public OwnershipStore records() {
    return records;
  }

  public Snapshot inputs() {
    return inputs;
  }

  public DigestIndex index() {
    return index;
  }

  public Step step() {
    return step;
  }

  /** Writes a file's content to a new path. */
  public interface Contents {
    void copy(Entry entry, Path target) throws IOException;
  }

  /** The files below a directory and a log, checked against their digests. */
  public static Contents from(Path root, Path log) {
    return (entry, target) ->
        requireSame(
            entry,
            Digest.ofCopy(entry.path().isEmpty() ? log : root.resolve(entry.path()), target));
  }

  /** The same, where an entry that was appended is only the end of its file. */
  public static Contents from(Path root, Path log, List<Entry> appended) {
    Contents whole = from(root, log);
    return (entry, target) -> {
      if (!appended.contains(entry)) {
        whole.copy(entry, target);
        return;
      }
      Path file = root.resolve(entry.path());
      try (InputStream in = Files.newInputStream(file);
          OutputStream out = Files.newOutputStream(target, StandardOpenOption.CREATE_NEW)) {
        in.skipNBytes(Files.size(file) - entry.size());
        requireSame(entry, Digest.ofCopy(in, out));
      }
    };
  }

  private static void requireSame(Entry entry, Digest copied) {
    if (!copied.equals(entry.digest())) {
      throw new SandboxException(
          "the output "
              + entry.path()
              + " changed after the command had ended. Stop whatever writes to it, and build again.");
    }
  }

  public Decision decide(FileEffects result) throws IOException {
    return OutputRule.reconcile(
        records.stateWith(
            new WorkspaceScan(step, disk, index).addFor(result, records.current()).found(),
            inputs::find),
        result);
  }

  /** Gets all content before it touches anything, so a failure to get it changes nothing. */
  public void publish(FileEffects result, Contents contents, Reporter reporter) throws IOException {
    Decision decision = decide(result);
    claims.claim(step, result.outputs(), inputs);
    // What a build that was killed here left.
    for (boolean inBuildDirectory : List.of(true, false)) {
      AtomicFiles.deleteLeftovers(step.layout().stateDirectory(inBuildDirectory));
    }
    List<Entry> writes = new ArrayList<>();
    for (Change change : decision.changes()) {
      if (change.writes()) {
        writes.add(change.entry());
      }
    }
    Map<String, Long> times =
        OutputTimes.of(decision, path -> inputs.find(path) != null, FileStatus.now());
    List<String> pruned;
    try (PendingFiles pending = new PendingFiles(step.layout())) {
      pending.prepare(writes, contents, times, new Progress(reporter, "writing outputs"));
      records.extend(decision.next());
      pruned =
          new WorkspaceEditor(step, decision.now(), null, reporter)
              .apply(decision.changes(), pending, times);
    }
    record(decision, pruned);
    if (!result.discarded().isEmpty()) {
      new FileNotices(step, reporter).tellDiscarded(result.discarded(), inputs);
    }
  }

  /** Claims and records a result that is in place already. */
  public void confirm(Decision decision, Reporter reporter) throws IOException {
    claims.claim(step, decision.result().outputs(), inputs);
    List<Change> news = new ArrayList<>();
    for (Change change : decision.changes()) {
      if (change.note() == Change.Note.LEFT) {
        news.add(change);
      }
    }
    if (!news.isEmpty()) {
      new WorkspaceEditor(step, decision.now(), null, reporter).apply(news);
    }
    records.replace(decision.next());
  }

  public void record(Decision decision, List<String> pruned) throws IOException {
    for (String directory : pruned) {
      decision.next().forget(directory);
    }
    records.replace(decision.next());
  }
}
