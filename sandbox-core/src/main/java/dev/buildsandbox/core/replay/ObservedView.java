package dev.buildsandbox.core.replay;

import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Hasher;
import dev.buildsandbox.core.base.RawPaths;
import dev.buildsandbox.core.base.SandboxHome;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.files.DigestIndex;
import dev.buildsandbox.core.files.Disk;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.files.Umask;
import dev.buildsandbox.core.isolation.Sandbox;
import dev.buildsandbox.core.key.FileState;
import dev.buildsandbox.core.key.FileStates;
import dev.buildsandbox.core.key.TestFiles;
import dev.buildsandbox.core.key.TreeView;
import dev.buildsandbox.core.resolve.Resolution;
import dev.buildsandbox.core.resolve.Resolver;
import dev.buildsandbox.core.rules.ToolCaches;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.trace.PathAccess;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * A step without declarations finds the tree as it is. Only our own files and tools' caches do not
 * count.
 *
 * @param outputFile where the plugin writes the command's output, free of links. It is there before
 *     the command starts.
 * @param signature stands for what listings leave out
 */
public record ObservedView(
    Layout layout,
    ToolCaches caches,
    Disk disk,
    DigestIndex index,
    TestFiles testFiles,
    List<Path> ignored,
    @Nullable Path outputFile,
    String signature,
    Umask umask)
    implements TreeView {
  public static ObservedView of(
      Resolution resolved, List<String> toolCaches, Settings settings, SandboxHome home) {
    Layout layout = resolved.layout();
    ToolCaches caches =
        new ToolCaches(layout, toolCaches, resolved.environment(), Resolver.realHome(settings));
    Path file = resolved.command().outputFile();
    Path outputFile = file == null || file.startsWith("/dev") ? null : Directories.real(file);
    List<Path> ignored = new ArrayList<>(List.of(layout.stateDirectory(false), home.root()));
    for (Path writable : resolved.action().confinement().writable()) {
      ignored.add(Directories.real(writable));
    }
    ignored.removeIf(
        path -> layout.module().startsWith(path) || !path.startsWith(layout.workspace()));
    DigestIndex index = resolved.inputs().mirrored().index();
    return new ObservedView(
        layout,
        caches,
        resolved.disk(),
        index,
        new TestFiles(resolved.mode().testJvm(), layout, index),
        ignored,
        outputFile,
        Hasher.nameFor(
            "unlisted", caches.toString(), ignored.toString(), String.valueOf(outputFile)),
        Umask.ofThisProcess());
  }

  /**
   * Whether a run that finds its own results is taken to have no more to do. A test may fail for
   * them.
   */
  public boolean trustsOwnResults() {
    return !testFiles.jvm().runsTests();
  }

  @Override
  public Optional<Digest> digestOf(String name, Path path, FileStatus status) throws IOException {
    return testFiles.digestOf(name, path, status);
  }

  /** Whether nothing that the command does at the path matters. */
  public boolean ignores(Path path) {
    return caches.contain(path)
        || isOurs(path)
        || path.equals(outputFile)
        || testFiles.isForAttaching(path);
  }

  /** Whether the plugin keeps it, for any module, or the user has set it apart. */
  public boolean isOurs(Path path) {
    if (Sandbox.isBelowAny(path, ignored)) {
      return true;
    }
    for (Path step = path;
        step.toString().indexOf(Layout.MANIFESTS, layout.workspace().toString().length()) > 0;
        step = Directories.parentOf(step)) {
      if ((step.endsWith(Layout.MANIFESTS) || step.endsWith(Layout.REPORT))
          && isBuildDirectory(Directories.parentOf(step))) {
        return true;
      }
    }
    return false;
  }

  /** Whether writing a manifest may have created it. */
  public boolean isBuildDirectory(Path path) {
    return (layout.buildDirectory().startsWith(path) && !layout.module().startsWith(path))
        || disk.isBuildDirectory(layout.isBuildDirectory(), path);
  }

  /** Whether a build without this plugin might not have the directory at all. */
  public boolean isThereOnlyForUs(Path path) throws IOException {
    if (!isBuildDirectory(path) || !disk.isDirectory(path)) {
      return false;
    }
    for (Path child : disk.list(path)) {
      if (!isOurs(child) && !isThereOnlyForUs(child)) {
        return false;
      }
    }
    return true;
  }

  public boolean isListed(Path path) {
    return !ignores(path) && !isBuildDirectory(path);
  }

  /** The names that count in a directory, each with its kind. */
  public SortedMap<String, PathAccess.Kind> namesIn(Path directory) throws IOException {
    SortedMap<String, PathAccess.Kind> names = new TreeMap<>();
    for (Path child : disk.list(directory)) {
      if (isListed(child)) {
        names.put(
            RawPaths.textOf(requireNonNull(child.getFileName())),
            PathAccess.Kind.of(FileStatus.ifReachable(child)));
      }
    }
    return names;
  }

  public static FileState listingOf(SortedMap<String, PathAccess.Kind> names) {
    return FileState.Type.LISTING.with(new Hasher().addPairs("name", names).finish());
  }

  @Override
  public boolean hides(String name) {
    return false;
  }

  @Override
  public int modeOf(String name, FileStatus status) {
    return FileStates.isInWorkspace(name)
        ? umask.unusual(status.isDirectory(), status.permissions())
        : FileStates.modeOfHostPath(name, status);
  }

  /** No name in a directory can change, nor its kind, while the directory's own status stays. */
  @Override
  public FileState listing(Path directory, boolean inWorkspace) throws IOException {
    FileStatus status = disk.wholeStatusOfTarget(directory);
    String name = directory + "/" + signature + "/";
    return status == null
        ? listingOf(namesIn(directory))
        : FileState.Type.LISTING.with(
            index.derived(name, status, () -> Digest.parse(listingOf(namesIn(directory)).value())));
  }
}
