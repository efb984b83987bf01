package dev.buildsandbox.core.ownership;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.buildsandbox.core.files.DigestIndex;
import dev.buildsandbox.core.files.Disk;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.files.RelativePaths;
import dev.buildsandbox.core.step.Output;
import dev.buildsandbox.core.step.Step;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Takes a module's ownership records along when its directory has been renamed. */
final class MovedRecords {

  private final Step step;
  private final Path directory;
  private final Disk disk;

  MovedRecords(Step step, Path directory, Disk disk) {
    this.step = step;
    this.directory = directory;
    this.disk = disk;
  }

  /** Takes the records along, for a step that has none in its present directory. */
  void fetch() throws IOException {
    String prefix = step.id().fileName();
    int length = (prefix + OwnershipStore.suffixOf("")).length();
    String best = null;
    int most = 0;
    for (String name : OwnershipFile.namesIn(disk, directory)) {
      OwnershipFile stored =
          name.startsWith(prefix) && name.length() == length
              ? OwnershipFile.readIfIntact(directory.resolve(name))
              : null;
      String former =
          stored == null ? null : formerDirectory(stored, name.substring(prefix.length()));
      int count = stored == null || former == null ? 0 : countMovedHere(stored.ownership(), former);
      if (count > most) {
        most = count;
        best = former;
      }
    }
    if (best != null) {
      moveAll(best);
    }
  }

  /** A record's name holds only the digest of its module's directory. */
  private static @Nullable String formerDirectory(OwnershipFile stored, String suffix) {
    Set<String> candidates = new HashSet<>(Set.of(""));
    for (Output output : stored.ownership().outputs()) {
      RelativePaths.addWithAncestors(output.path(), candidates);
    }
    return candidates.stream()
        .filter(name -> OwnershipStore.suffixOf(name).equals(suffix))
        .findFirst()
        .orElse(null);
  }

  /**
   * The files that it made, and that are here instead of there. A copy of a module is another one.
   */
  private int countMovedHere(Ownership ownership, String former) throws IOException {
    int count = 0;
    Path workspace = step.layout().workspace();
    for (String path : ownership.paths()) {
      Path here = workspace.resolve(moved(path, former));
      FileStatus status =
          Files.exists(workspace.resolve(path), NOFOLLOW_LINKS) ? null : FileStatus.of(here);
      if (status != null
          && !status.isDirectory()
          && ownership.produced(Entry.read(path, here, status, DigestIndex.transientOne()))) {
        count++;
      }
    }
    return count;
  }

  private void moveAll(String former) throws IOException {
    String suffix = OwnershipStore.suffixOf(former);
    for (String name : OwnershipFile.namesIn(disk, directory)) {
      OwnershipFile stored =
          name.endsWith(suffix) ? OwnershipFile.readIfIntact(directory.resolve(name)) : null;
      Path target = directory.resolve(name.replace(suffix, OwnershipStore.suffixOf(moduleName())));
      if (stored != null && !Files.exists(target)) {
        Ownership moved = stored.ownership().renamed(path -> moved(path, former));
        new OwnershipFile(step.id().module(), moved).write(target, moved.paths());
        Files.deleteIfExists(directory.resolve(name));
      }
    }
  }

  private String moved(String path, String former) {
    if (!RelativePaths.isAtOrBelow(path, former)) {
      return path;
    }
    String rest =
        path.substring(Math.min(path.length(), former.isEmpty() ? 0 : former.length() + 1));
    return rest.isEmpty() ? moduleName() : RelativePaths.join(moduleName(), rest);
  }

  private String moduleName() {
    return step.layout().nameOf(step.layout().module());
  }
}
