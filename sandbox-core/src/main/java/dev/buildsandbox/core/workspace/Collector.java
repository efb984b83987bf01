package dev.buildsandbox.core.workspace;

import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.action.Action;
import dev.buildsandbox.core.action.Output;
import dev.buildsandbox.core.digest.Digest;
import dev.buildsandbox.core.message.Locales;
import dev.buildsandbox.core.message.Progress;
import dev.buildsandbox.core.message.SandboxException;
import dev.buildsandbox.core.storage.Directories;
import dev.buildsandbox.core.storage.Workers;
import dev.buildsandbox.core.tree.Entry;
import dev.buildsandbox.core.tree.FileStatus;
import dev.buildsandbox.core.tree.Snapshot;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentSkipListMap;

/** Sorts what a command left into outputs and the rest. */
public final class Collector {
  /** Tells what the command did not write. */
  public interface Untouched {
    boolean test(String name, FileStatus status) throws IOException;
  }

  /**
   * What a command wrote.
   *
   * @param missing the declared outputs that do not exist
   */
  public record Collected(List<Entry> outputs, SortedSet<String> discarded, List<Output> missing) {}

  private final Action action;
  private final Snapshot inputs;
  private final Path seenRoot;

  /** The seen root is the path at which the command saw the workspace's mirror. */
  public Collector(Action action, Snapshot inputs, Path seenRoot) {
    this.action = action;
    this.inputs = inputs;
    this.seenRoot = seenRoot;
  }

  public Collected collect(Listing after, Untouched untouched, Progress progress)
      throws IOException {
    List<String> written = new ArrayList<>();
    SortedSet<String> discarded = new TreeSet<>();
    for (Map.Entry<String, FileStatus> node : after.nodes().entrySet()) {
      String name = node.getKey();
      FileStatus status = node.getValue();
      boolean isOutput =
          action.declarations().outputHolding(name) != null && !action.layout().isReserved(name);
      if (status.isDirectory()) {
        if (isOutput && after.isEmptyDirectory(name)) {
          written.add(name);
        }
      } else if (!untouched.test(name, status)) {
        (isOutput ? written : discarded).add(name);
      }
    }
    Entry.requireWithinLimit(written.size(), "output");
    Map<String, Entry> outputs = new ConcurrentSkipListMap<>();
    Workers.forEach(
        written,
        name -> {
          Entry entry =
              read(after.root().resolve(name), name, requireNonNull(after.nodes().get(name)));
          // An input that was written again as it was stays the user's file.
          if (!entry.sameAs(inputs.find(name))) {
            outputs.put(name, entry);
          }
          progress.advance(1, entry.size());
        });
    List<Output> missing = new ArrayList<>();
    for (Output output : action.declarations().outputs()) {
      if (!output.path().isEmpty() && !after.nodes().containsKey(output.path())) {
        missing.add(output);
      }
    }
    return new Collected(new ArrayList<>(outputs.values()), discarded, missing);
  }

  private Entry read(Path path, String name, FileStatus status) throws IOException {
    if (status.isDirectory()) {
      return Entry.directory(name);
    }
    if (status.isLink()) {
      Path target = Files.readSymbolicLink(path);
      // A link by way of the sandbox's own path would dangle once that is gone.
      if (target.startsWith(seenRoot) && !seenRoot.equals(action.layout().workspace())) {
        target = Directories.parentOf(seenRoot.resolve(name)).relativize(target);
      }
      return Entry.link(
          name, target.toString().isEmpty() ? "." : Locales.requireDecoded(target.toString()));
    }
    if (!status.isFile()) {
      throw new SandboxException(
          "the output "
              + name
              + " is a device, pipe or socket, which cannot be kept. Have the command remove it, or create it in $TMPDIR.");
    }
    if ((status.mode() & 0400) == 0) {
      path.toFile().setReadable(true);
    }
    return Entry.file(name, Digest.of(path), status);
  }
}
