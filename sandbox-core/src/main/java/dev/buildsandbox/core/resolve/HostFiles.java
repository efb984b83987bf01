package dev.buildsandbox.core.resolve;

import dev.buildsandbox.core.base.Hasher;
import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.base.SandboxHome;
import dev.buildsandbox.core.files.DigestIndex;
import dev.buildsandbox.core.files.Disk;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.files.PathPattern;
import dev.buildsandbox.core.files.Selection;
import dev.buildsandbox.core.step.Layout;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;

/** Digests of what lies outside the sandbox: programs, libraries and declared tools. */
public final class HostFiles {

  public static final String ABSENT = "absent";

  private final Layout layout;
  private final SandboxHome home;
  private final Disk disk;
  private final DigestIndex index;
  private final Reporter reporter;

  public HostFiles(
      Layout layout, SandboxHome home, Disk disk, DigestIndex index, Reporter reporter) {
    this.layout = layout;
    this.home = home;
    this.disk = disk;
    this.index = index;
    this.reporter = reporter;
  }

  public Disk disk() {
    return disk;
  }

  public Layout layout() {
    return layout;
  }

  public DigestIndex index() {
    return index;
  }

  public SandboxHome home() {
    return home;
  }

  /** The digests of these paths, by their portable names. */
  public SortedMap<String, String> digests(List<Path> paths) throws IOException {
    SortedMap<String, String> digests = new TreeMap<>();
    for (Path path : paths) {
      digests.put(layout.portableName(path), digestOf(path));
    }
    return digests;
  }

  /** The digest of a file, or of all that is in a directory. */
  public String digestOf(Path tool) throws IOException {
    FileStatus status = disk.statusOfTarget(tool);
    if (status != null && status.isFile()) {
      // Some setuid programs can be run and not read.
      return (Files.isReadable(tool)
              ? index.digest(tool.toString(), tool, status)
              : new Hasher()
                  .add("unreadable", Long.toString(status.size()), Long.toString(status.changed()))
                  .finish())
          .toString();
    }
    if (status == null || !status.isDirectory()) {
      return ABSENT;
    }
    Selection all =
        Selection.outside(
            List.of(PathPattern.literal(tool)),
            List.of(),
            directory -> directory.equals(home.root()));
    Hasher hasher = new Hasher();
    for (Entry entry : TrackedFiles.take(all, disk, index, reporter).snapshot().entries()) {
      hasher.add(
          entry.flags(), entry.path().substring(tool.toString().length()), entry.digest().hex());
    }
    return hasher.finish().toString();
  }
}
