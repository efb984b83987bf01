package dev.buildsandbox.core.workspace;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.buildsandbox.core.action.Action;
import dev.buildsandbox.core.digest.Digest;
import dev.buildsandbox.core.message.Progress;
import dev.buildsandbox.core.message.Reporter;
import dev.buildsandbox.core.message.SandboxException;
import dev.buildsandbox.core.storage.AtomicFiles;
import dev.buildsandbox.core.storage.Directories;
import dev.buildsandbox.core.tree.DigestIndex;
import dev.buildsandbox.core.tree.Entry;
import dev.buildsandbox.core.tree.RelativePaths;
import dev.buildsandbox.core.tree.Snapshot;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Brings the workspace in line with a result, touching only what differs. */
public final class Publisher {
  /** Writes a file's content to a new path. */
  public interface Contents {
    void copy(Entry entry, Path target) throws IOException;
  }

  /** What publishing would do. */
  public record Changes(List<Entry> outputs, List<Entry> writes, List<String> deletions) {
    public boolean isEmpty() {
      return writes.isEmpty() && deletions.isEmpty();
    }

    public List<String> paths() {
      List<String> paths = new ArrayList<>(deletions);
      for (Entry write : writes) {
        paths.add(write.path());
      }
      return paths;
    }
  }

  private final Action action;
  private final Snapshot inputs;
  private final Ownership ownership;
  private final DigestIndex index;
  private final OutputClaims claims;
  private final Path workspace;

  public Publisher(
      Action action, Snapshot inputs, Ownership ownership, DigestIndex index, OutputClaims claims) {
    this.action = action;
    this.inputs = inputs;
    this.ownership = ownership;
    this.index = index;
    this.claims = claims;
    this.workspace = action.layout().workspace();
  }

  public Changes compare(List<Entry> outputs) throws IOException {
    OutputView view = new OutputView(action, index);
    List<Entry> writes = new ArrayList<>();
    Set<String> leftOver = new TreeSet<>(ownership.paths());
    for (Entry output : outputs) {
      leftOver.remove(output.path());
      if (output.kind() == Entry.Kind.DIRECTORY
          ? !view.isDirectory(output.path())
          : !output.sameAs(view.current(output.path()))) {
        writes.add(output);
      }
    }
    List<String> deletions = new ArrayList<>();
    for (String path : leftOver) {
      if (ownership.ownsFile(path)
          && inputs.find(path) == null
          && !claims.isClaimedByAnother(action, path)
          && isOwnFile(view.current(path))) {
        deletions.add(path);
      }
    }
    return new Changes(outputs, writes, deletions);
  }

  /** Gets all content before it touches anything, so a failure to get it changes nothing. */
  public void apply(Changes changes, Contents contents, Reporter reporter) throws IOException {
    claims.claim(action, changes.outputs(), inputs);
    List<Entry> owned = new ArrayList<>();
    for (Entry output : changes.outputs()) {
      if (output.kind() != Entry.Kind.DIRECTORY && inputs.find(output.path()) == null) {
        owned.add(output);
      }
    }
    // What a build that was killed here left.
    for (boolean inBuildDirectory : List.of(true, false)) {
      AtomicFiles.deleteLeftovers(action.layout().stateDirectory(inBuildDirectory));
    }
    Set<String> created = new HashSet<>();
    if (!changes.isEmpty()) {
      try (PendingFiles pending = new PendingFiles(action.layout())) {
        pending.prepare(changes.writes(), contents, new Progress(reporter, "writing outputs"));
        created = prepareOwnership(changes, owned);
        replaceFiles(changes, pending, new Displaced(action.layout(), reporter));
      }
    }
    settleDirectories(changes.outputs(), created, owned);
    ownership.replace(owned);
  }

  /** Claims and owns outputs that are in place already. */
  public void confirm(List<Entry> outputs, Reporter reporter) throws IOException {
    claims.claim(action, outputs, inputs);
    for (Entry output : outputs) {
      if (output.kind() != Entry.Kind.DIRECTORY
          && !ownership.owns(output)
          && inputs.find(output.path()) == null) {
        apply(new Changes(outputs, List.of(), List.of()), from(workspace), reporter);
        return;
      }
    }
  }

  /** The files below a directory, checked against their digests. */
  public static Contents from(Path root) {
    return (entry, target) -> {
      if (!Digest.ofCopy(root.resolve(entry.path()), target).equals(entry.digest())) {
        throw new SandboxException(
            "the output "
                + entry.path()
                + " changed after the command had ended. Stop whatever writes to it, and build again.");
      }
    };
  }

  /** Records what is about to be created, and returns the directories among it. */
  private Set<String> prepareOwnership(Changes changes, List<Entry> owned) throws IOException {
    OutputView view = new OutputView(action, index);
    Set<String> created = new HashSet<>();
    for (Entry write : changes.writes()) {
      Entry input = inputs.find(write.path());
      if (input != null && !input.hasContentOf(view.current(write.path()))) {
        throw new SandboxException(
            "the command rewrote "
                + write.path()
                + ", but that file was edited during the run or lies behind a link. Nothing was written back. Build again, or exclude it.");
      }
      String directory =
          write.kind() == Entry.Kind.DIRECTORY
              ? write.path()
              : RelativePaths.parentOf(write.path());
      while (!view.isDirectory(directory) && created.add(directory)) {
        directory = RelativePaths.parentOf(directory);
      }
    }
    List<Entry> intended = new ArrayList<>(owned);
    for (String directory : created) {
      intended.add(Entry.directory(directory));
    }
    ownership.extend(intended);
    return created;
  }

  private void replaceFiles(Changes changes, PendingFiles pending, Displaced displaced)
      throws IOException {
    OutputView view = new OutputView(action, index);
    for (String path : changes.deletions()) {
      if (isOwnFile(view.current(path))) {
        Directories.delete(workspace.resolve(path));
      }
    }
    for (Entry write : changes.writes()) {
      boolean isDirectory = write.kind() == Entry.Kind.DIRECTORY;
      makeDirectory(
          isDirectory ? write.path() : RelativePaths.parentOf(write.path()), view, displaced);
      if (!isDirectory) {
        Entry current = view.current(write.path());
        if (current != null && !write.hasContentOf(current)) {
          clear(current, displaced);
        }
        if (current != null
            && current.isFile()
            && write.isFile()
            && inputs.find(write.path()) != null) {
          pending.keepPermissions(write, current);
        }
        pending.moveIntoPlace(write);
      }
    }
  }

  private void makeDirectory(String name, OutputView view, Displaced displaced) throws IOException {
    if (view.isDirectory(name)) {
      return;
    }
    makeDirectory(RelativePaths.parentOf(name), view, displaced);
    Path path = workspace.resolve(name);
    Entry obstacle = view.current(name);
    if (obstacle != null && obstacle.kind() != Entry.Kind.DIRECTORY) {
      if (isPrecious(obstacle) || inputs.find(name) != null) {
        displaced.move(name);
      } else {
        Files.deleteIfExists(path);
      }
    }
    Directories.create(path);
    // Looking for each file in it would cost an exception apiece. Only a build directory is trusted
    // to stay empty.
    view.noteDirectory(name, obstacle == null && action.layout().isInBuildDirectory(name));
  }

  /** A plain file that is not worth saving stays until the new one replaces it in one step. */
  private void clear(Entry current, Displaced displaced) throws IOException {
    Path path = workspace.resolve(current.path());
    if (current.kind() != Entry.Kind.DIRECTORY) {
      if (isPrecious(current)) {
        displaced.move(current.path());
      }
    } else if (holdsFiles(path)) {
      displaced.move(current.path());
    } else {
      Directories.delete(path);
    }
  }

  private static boolean holdsFiles(Path directory) throws IOException {
    try (Stream<Path> all = Files.walk(directory)) {
      return all.anyMatch(path -> !Files.isDirectory(path, NOFOLLOW_LINKS));
    }
  }

  private boolean isPrecious(Entry current) {
    return !action.layout().isInBuildDirectory(current.path())
        && !ownership.owns(current)
        && !current.hasContentOf(inputs.find(current.path()));
  }

  private boolean isOwnFile(@Nullable Entry current) {
    return current != null && current.kind() != Entry.Kind.DIRECTORY && ownership.owns(current);
  }

  /** Deletes the directories that the action made and no longer needs, and keeps the rest owned. */
  private void settleDirectories(List<Entry> outputs, Set<String> created, List<Entry> owned)
      throws IOException {
    Set<String> needed = new HashSet<>();
    for (Entry output : outputs) {
      RelativePaths.addWithAncestors(
          output.kind() == Entry.Kind.DIRECTORY
              ? output.path()
              : RelativePaths.parentOf(output.path()),
          needed);
    }
    OutputView view = new OutputView(action, index);
    for (String path : new TreeSet<>(ownership.paths()).descendingSet()) {
      Entry directory = Entry.directory(path);
      if ((created.contains(path) || ownership.owns(directory))
          && (needed.contains(path)
              || (directory.sameAs(view.current(path))
                  && !workspace.resolve(path).toFile().delete()))) {
        owned.add(directory);
      }
    }
  }
}
