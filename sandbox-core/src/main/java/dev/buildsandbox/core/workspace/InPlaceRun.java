package dev.buildsandbox.core.workspace;

import dev.buildsandbox.core.action.Action;
import dev.buildsandbox.core.action.Output;
import dev.buildsandbox.core.fingerprint.Observation;
import dev.buildsandbox.core.message.Reporter;
import dev.buildsandbox.core.storage.Directories;
import dev.buildsandbox.core.tree.DigestIndex;
import dev.buildsandbox.core.tree.Entry;
import dev.buildsandbox.core.tree.FileStatus;
import dev.buildsandbox.core.tree.RelativePaths;
import dev.buildsandbox.core.tree.Snapshot;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Keeps the promises about outputs for a command that runs in the workspace itself. */
public final class InPlaceRun {
  private final Action action;
  private final Snapshot inputs;
  private final Ownership ownership;
  private final DigestIndex index;
  private final Displaced displaced;
  private final InPlaceJournal journal;
  private final Map<String, Entry> saved = new HashMap<>();
  private final Set<String> setAside = new HashSet<>();
  private final Map<String, FileStatus> before = new HashMap<>();

  /** Removes the old outputs, so that the command starts as in a sandbox, and saves the rest. */
  public InPlaceRun(
      Action action, Snapshot inputs, Ownership ownership, DigestIndex index, Reporter reporter)
      throws IOException {
    this.action = action;
    this.inputs = inputs;
    this.ownership = ownership;
    this.index = index;
    this.displaced = new Displaced(action.layout(), reporter);
    OutputView view = new OutputView(action, index);
    for (Output output : action.declarations().outputs()) {
      view.isDirectory(RelativePaths.parentOf(output.path()));
    }
    Listing listing = Listing.ofOutputs(action);
    Set<String> others = new HashSet<>(listing.nodes().keySet());
    others.removeIf(name -> ownership.ownsFile(name) && inputs.find(name) == null);
    this.journal = new InPlaceJournal(action, others);
    for (Map.Entry<String, FileStatus> node : listing.nodes().descendingMap().entrySet()) {
      prepare(node.getKey(), node.getValue(), view);
    }
    for (Output output : action.declarations().outputs()) {
      Directories.create(
          listing
              .root()
              .resolve(output.directory() ? output.path() : RelativePaths.parentOf(output.path())));
    }
    FileStatus.awaitSettled(before.values());
  }

  /** Somebody else's file stays theirs if the command only touched it, or wrote it as it was. */
  public boolean isUntouched(String name, FileStatus status) throws IOException {
    Entry original = setAside.contains(name) ? null : saved.get(name);
    return status.sameAs(before.get(name))
        || (original != null && original.hasContentOf(new OutputView(action, index).current(name)));
  }

  /**
   * Other files among the outputs. A command may have skipped work because they were there, so its
   * result only stands while they are.
   */
  public Observation neighbours(Listing after) throws IOException {
    Observation neighbours = Observation.none();
    for (Map.Entry<String, FileStatus> node : after.nodes().entrySet()) {
      String name = node.getKey();
      if (!node.getValue().isDirectory()
          && inputs.find(name) == null
          && isUntouched(name, node.getValue())) {
        // One that the command wrote as it was may be its own, and then its content counts.
        (node.getValue().sameAs(before.get(name)) ? neighbours.probes() : neighbours.tools())
            .add(name);
      }
    }
    return neighbours;
  }

  /** Lists what the command left, without the directories that were there before. */
  public Listing listAfter() throws IOException {
    Listing after = Listing.ofOutputs(action);
    for (String name : before.keySet()) {
      if (after.isEmptyDirectory(name) && !isDeclared(name)) {
        after.nodes().remove(name);
      }
    }
    return after;
  }

  /** Owns what was written, by a failed command too, and keeps only the copies that are needed. */
  public void finish() throws IOException {
    OutputView view = new OutputView(action, index);
    List<Entry> written = new ArrayList<>();
    for (Map.Entry<String, FileStatus> node : Listing.ofOutputs(action).nodes().entrySet()) {
      String name = node.getKey();
      boolean isNew =
          node.getValue().isDirectory()
              ? !before.containsKey(name)
              : !isUntouched(name, node.getValue());
      Entry entry = isNew && inputs.find(name) == null ? view.current(name) : null;
      if (entry != null) {
        written.add(entry);
      }
    }
    ownership.extend(written);
    for (Entry original : saved.values()) {
      String name = original.path();
      Entry current = view.current(name);
      if (current == null && setAside.contains(name)) {
        Path path = action.layout().workspace().resolve(name);
        Directories.create(Directories.parentOf(path));
        Files.move(displaced.savedAt(name), path);
      } else if (!original.hasContentOf(current) && !action.layout().isInBuildDirectory(name)) {
        displaced.announce(name);
        continue;
      }
      displaced.release(name);
    }
    journal.close();
  }

  private void prepare(String name, FileStatus status, OutputView view) throws IOException {
    Path path = action.layout().workspace().resolve(name);
    boolean isInput = inputs.find(name) != null;
    if (status.isDirectory()) {
      if (isInput || !ownership.owns(Entry.directory(name)) || !path.toFile().delete()) {
        before.put(name, status);
      }
      return;
    }
    boolean replaced =
        !isInput
            && (ownership.ownsFile(name)
                || (isDeclared(name) && !path.equals(action.layout().buildDirectory())));
    boolean precious =
        !isInput
            && !action.layout().isInBuildDirectory(name)
            && (status.isFile() || status.isLink());
    Entry current = precious ? view.current(name) : null;
    if (current != null && !ownership.owns(current)) {
      displaced.copy(name);
      saved.put(name, current);
      if (replaced) {
        setAside.add(name);
      }
    }
    if (replaced) {
      Files.deleteIfExists(path);
    } else {
      before.put(name, status);
    }
  }

  private boolean isDeclared(String name) {
    return action.declarations().outputs().stream().anyMatch(output -> output.path().equals(name));
  }
}
