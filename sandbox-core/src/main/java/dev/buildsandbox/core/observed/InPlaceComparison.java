package dev.buildsandbox.core.observed;

import dev.buildsandbox.core.cache.StoredResult;
import dev.buildsandbox.core.files.Difference;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.files.RelativePaths;
import dev.buildsandbox.core.ownership.FileEffects;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.replay.ObservedFiles;
import dev.buildsandbox.core.run.RunComparison;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * A command that finds its earlier results may write fewer files than its stored run did, or write
 * some again. So this compares how the two leave the workspace, and not what they wrote.
 */
public final class InPlaceComparison implements RunComparison {
  private final ObservedFiles workspaceFiles;
  private final FileEffects stored;

  /** What still earlier runs have made, and a hit would leave as it is. */
  private final Map<String, Entry> leftAlone = new HashMap<>();

  public InPlaceComparison(ObservedFiles workspaceFiles, StoredResult hit, Set<String> products)
      throws IOException {
    this.workspaceFiles = workspaceFiles;
    this.stored = hit.produced();
    Set<String> cleared = new HashSet<>(hit.produced().cleared().paths());
    for (String path : products) {
      if (!cleared.contains(path)
          && !RelativePaths.isBelowAny(path, cleared)
          && !stored.removed().contains(path)) {
        read(path).ifPresent(entry -> leftAlone.put(path, entry));
      }
    }
  }

  @Override
  public List<Difference> with(RunRecord record) throws IOException {
    FileEffects run = record.produced();
    Map<String, Entry> expected = new HashMap<>(leftAlone);
    stored.outputs().forEach(output -> expected.put(output.path(), output));
    Map<String, Entry> actual = new HashMap<>();
    run.outputs().forEach(output -> actual.put(output.path(), output));
    for (String path : expected.keySet()) {
      if (!actual.containsKey(path)) {
        read(path).ifPresent(entry -> actual.put(path, entry));
      }
    }
    FileEffects ofHit = FileEffects.of(List.copyOf(expected.values()));
    ofHit.removed().addAll(stored.removed());
    FileEffects ofRun = FileEffects.of(List.copyOf(actual.values()));
    ofRun.removed().addAll(run.removed());
    for (String path : stored.removed()) {
      if (read(path).isEmpty()) {
        ofRun.removed().add(path);
      }
    }
    return ofHit.differencesTo(ofRun);
  }

  private Optional<Entry> read(String name) throws IOException {
    Path path = workspaceFiles.layout().workspace().resolve(name);
    FileStatus status = FileStatus.ifReachable(path);
    return status == null
        ? Optional.empty()
        : Optional.of(
            (status.isFile() && workspaceFiles.rules().portableFormOf(path).isPresent()
                    ? workspaceFiles.outputAt(name, path, status)
                    : Entry.read(name, path, status, workspaceFiles.index()))
                .with(
                    status.isLink()
                        ? 0
                        : workspaceFiles
                            .umask()
                            .unusual(status.isDirectory(), status.permissions()),
                    0));
  }
}
