package dev.buildsandbox.core.staging;

import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Locales;
import dev.buildsandbox.core.base.Progress;
import dev.buildsandbox.core.base.Workers;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.files.Snapshot;
import dev.buildsandbox.core.files.Umask;
import dev.buildsandbox.core.ownership.FileEffects;
import dev.buildsandbox.core.ownership.StatusListing;
import dev.buildsandbox.core.step.Output;
import dev.buildsandbox.core.step.Step;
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

  private final Step step;
  private final Snapshot inputs;
  private final Path seenRoot;
  private final Umask umask;
  private final SortedSet<String> removed = new TreeSet<>();
  private final SortedSet<String> unread = new TreeSet<>();
  private final SortedSet<String> discarded = new TreeSet<>();
  private final SortedSet<String> special = new TreeSet<>();
  private final List<Output> missing = new ArrayList<>();

  /**
   * For one run.
   *
   * @param seenRoot the path at which the command saw the workspace's mirror
   * @param newFile any file that this process has just created, which shows the umask
   */
  public Collector(Step step, Snapshot inputs, Path seenRoot, Path newFile) throws IOException {
    this.step = step;
    this.inputs = inputs;
    this.seenRoot = seenRoot;
    FileStatus sample = FileStatus.of(newFile);
    this.umask = sample == null ? Umask.COMMON : Umask.shownBy(sample.permissions());
  }

  /** The declared outputs that do not exist. */
  public List<Output> missing() {
    return missing;
  }

  /** The devices, pipes and sockets among the outputs. */
  public SortedSet<String> special() {
    return special;
  }

  public FileEffects collect(StatusListing after, Baseline before, Progress progress)
      throws IOException {
    after.respell(step.declarations().outputPaths());
    List<String> written = findWritten(after, before);
    Entry.requireWithinLimit(written.size(), "output");
    findRemoved(after, before);
    long oldest = Long.MAX_VALUE;
    for (String name : written) {
      oldest = Math.min(oldest, requireNonNull(after.nodes().get(name)).modified() / 1000);
    }
    long origin = oldest;
    Map<String, Entry> outputs = new ConcurrentSkipListMap<>();
    Workers.forEach(
        written,
        name -> {
          FileStatus status = requireNonNull(after.nodes().get(name));
          Entry entry = read(after.root().resolve(name), name, status);
          Snapshot.Item found = before.files().get(name);
          boolean sameMode = found != null && found.status().permissions() == status.permissions();
          if (found == null
              || !sameMode
              || !entry.hasContentOf(found.entry())
              || entry.isDirectory()
              || wasTouched(found, status)) {
            outputs.put(
                name,
                entry.with(
                    sameMode ? 0 : umask.chosenForOutput(status),
                    entry.isFile() ? status.modified() / 1000 - origin : 0));
          }

          progress.advance(1, entry.size());
        });
    unread.removeIf(name -> !outputs.containsKey(name) && !removed.contains(name));
    for (Output output : step.declarations().outputs()) {
      if (!output.path().isEmpty() && !after.nodes().containsKey(output.path())) {
        missing.add(output);
      }
    }
    return new FileEffects(new ArrayList<>(outputs.values()), removed, unread, discarded);
  }

  private List<String> findWritten(StatusListing after, Baseline before) throws IOException {
    List<String> written = new ArrayList<>();
    for (Map.Entry<String, FileStatus> node : after.nodes().entrySet()) {
      String name = node.getKey();
      FileStatus status = node.getValue();
      if (!status.isDirectory() && before.isUntouched(name, status)) {
        continue;
      }
      Output holder =
          step.layout().isReserved(name) ? null : step.declarations().outputHolding(name);
      Snapshot.Item found = before.files().get(name);
      if (status.isDirectory()) {
        boolean isNew = found == null || found.status().mode() != status.mode();
        if (holder != null
            && ((after.isEmptyDirectory(name)
                    && (isNew || step.declarations().outputPaths().contains(name)))
                || (isNew && umask.chosenForOutput(status) != 0))) {
          written.add(name);
        }
      } else if (holder == null) {
        if (!isInputAsItWas(after, name, status)) {
          discarded.add(name);
        }
      } else if (!status.isFile() && !status.isLink()) {
        special.add(name);
      } else {
        written.add(name);
        // A new mode or owner is no new content.
        if (found != null
            && (found.status().modified() != status.modified()
                || found.status().inode() != status.inode())
            && before.wasIgnored(name)) {
          unread.add(name);
        }
      }
    }
    return written;
  }

  private void findRemoved(StatusListing after, Baseline before) {
    for (Snapshot.Item found : before.files().values()) {
      String name = found.entry().path();
      FileStatus status = after.nodes().get(name);
      if (!found.entry().isDirectory()
          && (status == null || status.isDirectory())
          && !step.layout().isReserved(name)) {
        removed.add(name);
        if (before.wasIgnored(name)) {
          unread.add(name);
        }
      }
    }
    // Only a sandbox is listed whole.
    for (Snapshot.Item input :
        after.root().equals(step.layout().workspace())
            ? List.<Snapshot.Item>of()
            : inputs.items()) {
      String name = input.entry().path();
      if (!input.entry().isDirectory()
          && !after.nodes().containsKey(name)
          && !removed.contains(name)) {
        discarded.add(name);
      }
    }
  }

  private boolean isInputAsItWas(StatusListing after, String name, FileStatus status)
      throws IOException {
    Entry input = inputs.find(name);
    return input != null
        && status.isFile()
        && status.size() == input.size()
        && input.sameAs(read(after.root().resolve(name), name, status));
  }

  /** A formatter that swaps in an equal file means nothing by that. A touch keeps the inode. */
  private boolean wasTouched(Snapshot.Item found, FileStatus status) {
    return unread.contains(found.entry().path())
        || (status.inode() == found.status().inode()
            && status.modified() != found.status().modified());
  }

  private Entry read(Path path, String name, FileStatus status) throws IOException {
    if (status.isDirectory()) {
      return Entry.directory(name);
    }
    if (status.isLink()) {
      Path target = Files.readSymbolicLink(path);
      // A link by way of the sandbox's own path would dangle once that is gone.
      if (target.startsWith(seenRoot) && !seenRoot.equals(step.layout().workspace())) {
        target = Directories.parentOf(seenRoot.resolve(name)).relativize(target);
      }
      return Entry.link(
          name, target.toString().isEmpty() ? "." : Locales.requireDecoded(target.toString()));
    }
    if ((status.mode() & 0400) == 0) {
      path.toFile().setReadable(true);
    }
    return Entry.file(name, Digest.of(path), status);
  }
}
