package dev.buildsandbox.core.declared;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.base.Hasher;
import dev.buildsandbox.core.base.RawPaths;
import dev.buildsandbox.core.files.Disk;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.key.FileState;
import dev.buildsandbox.core.key.FileStates;
import dev.buildsandbox.core.key.KeyRules;
import dev.buildsandbox.core.ownership.OwnershipStore;
import dev.buildsandbox.core.resolve.HostFiles;
import dev.buildsandbox.core.resolve.Resolution;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.step.Step;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;

/**
 * A declared step starts without its own files, and gets no more of an input's permissions than its
 * executable bit.
 */
public final class DeclaredFiles extends FileStates {
  private final Step step;
  private final OwnershipStore records;
  private final Disk disk;

  public DeclaredFiles(Resolution resolved, HostFiles host, KeyRules rules) {
    super(host, resolved.inputs().mirrored().index(), rules);
    this.step = resolved.step();
    this.records = resolved.records();
    this.disk = resolved.disk();
  }

  @Override
  public boolean ignores(Path path) {
    return false;
  }

  @Override
  public boolean mayProduce(String name) {
    return step.declarations().isOutput(name);
  }

  @Override
  public boolean hides(String name) {
    return records.current().makes(name);
  }

  @Override
  protected int modeOf(String name, FileStatus status) {
    return status.isFile() && name.startsWith("/") ? modeOfHostPath(name, status) : 0;
  }

  @Override
  protected FileState listingOf(Path directory, boolean inWorkspace) throws IOException {
    SortedSet<String> names = new TreeSet<>();
    for (Path child : disk.list(directory)) {
      if (!inWorkspace || !isMadeByBuild(child)) {
        names.add(RawPaths.textOf(requireNonNull(child.getFileName())));
      }
    }
    return FileState.Type.LISTING.with(new Hasher().addEach("names", names).finish());
  }

  private boolean isMadeByBuild(Path path) throws IOException {
    Layout layout = step.layout();
    String name = layout.nameOf(path);
    if (layout.isState(name) || path.equals(layout.buildDirectory())) {
      return true;
    }
    boolean isDirectory = Files.isDirectory(path, NOFOLLOW_LINKS);
    if (records.current().madeDirectory(name)) {
      // A directory that somebody has added to is there for the next run to find.
      for (Path child : isDirectory ? disk.list(path) : List.<Path>of()) {
        if (!isMadeByBuild(child)) {
          return false;
        }
      }
      return true;
    }
    return step.declarations().leadsToOutput(name) || (hides(name) && !isDirectory);
  }
}
