package dev.buildsandbox.core.replay;

import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Hasher;
import dev.buildsandbox.core.base.RawPaths;
import dev.buildsandbox.core.files.Disk;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.files.Umask;
import dev.buildsandbox.core.isolation.Sandbox;
import dev.buildsandbox.core.key.FileState;
import dev.buildsandbox.core.key.FileStates;
import dev.buildsandbox.core.key.KeyRules;
import dev.buildsandbox.core.key.State;
import dev.buildsandbox.core.resolve.HostFiles;
import dev.buildsandbox.core.resolve.Resolution;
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
 * A step without declarations finds the tree as it is. Only the plugin's own files, and those that
 * a rule ignores, do not count.
 */
public final class ObservedFiles extends FileStates {
  private static final int MAX_NAMES_TO_TRY = 200;

  private final Layout layout;
  private final Disk disk;
  private final List<Path> ignored;
  private final @Nullable Path outputFile;
  private final Umask umask = Umask.ofThisProcess();

  /** Stands for what listings leave out. */
  private final String signature;

  public ObservedFiles(Resolution resolved, HostFiles host, KeyRules rules) {
    super(host, resolved.inputs().mirrored().index(), rules);
    this.layout = resolved.layout();
    this.disk = resolved.disk();
    Path file = resolved.invocation().outputFile();
    this.outputFile = file == null || file.startsWith("/dev") ? null : Directories.real(file);
    this.ignored = new ArrayList<>(List.of(layout.stateDirectory(false), host.home().root()));
    for (Path writable : resolved.step().confinement().writable()) {
      ignored.add(Directories.real(writable));
    }
    ignored.removeIf(
        path -> layout.module().startsWith(path) || !path.startsWith(layout.workspace()));
    this.signature =
        Hasher.nameFor(
            "unlisted", rules.signature(), ignored.toString(), String.valueOf(outputFile));
  }

  /**
   * Where the plugin writes the command's output, free of links. It is there before the command
   * starts.
   */
  public @Nullable Path outputFile() {
    return outputFile;
  }

  public Umask umask() {
    return umask;
  }

  @Override
  public boolean ignores(Path path) {
    return isOurs(path) || path.equals(outputFile) || rules().ignore(path);
  }

  /** Whether the plugin keeps it, for any module, or the user has set it apart. */
  public boolean isOurs(Path path) {
    if (Sandbox.isBelowAny(path, ignored)) {
      return true;
    }
    for (Path ancestor = path;
        ancestor.toString().indexOf(Layout.MANIFESTS, layout.workspace().toString().length()) > 0;
        ancestor = Directories.parentOf(ancestor)) {
      if ((ancestor.endsWith(Layout.MANIFESTS) || ancestor.endsWith(Layout.REPORT))
          && isBuildDirectory(Directories.parentOf(ancestor))) {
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
  public boolean holdsOnlyPluginFiles(Path path) throws IOException {
    if (!isBuildDirectory(path) || !disk.isDirectory(path)) {
      return false;
    }
    for (Path child : disk.list(path)) {
      if (!isOurs(child) && !holdsOnlyPluginFiles(child)) {
        return false;
      }
    }
    return true;
  }

  /** Reads a file that the step has written. */
  public Entry outputAt(String name, Path path, FileStatus status) throws IOException {
    Optional<byte[]> portable = rules().portableFormOf(path);
    return portable.isPresent()
        ? Entry.file(name, Digest.of(portable.get()), portable.get().length, status.isExecutable())
        : Entry.file(name, index().digest(name, path, status), status);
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

  /** Only a digest of the earlier names is stored, so each present name is tried. */
  @Override
  public Optional<String> nameAddedTo(String directory, State before) {
    try {
      SortedMap<String, PathAccess.Kind> names =
          namesIn(layout.fromPortableName(directory).normalize());
      for (String name : names.size() > MAX_NAMES_TO_TRY ? List.<String>of() : names.keySet()) {
        SortedMap<String, PathAccess.Kind> others = new TreeMap<>(names);
        others.remove(name);
        if (listingOf(others).sameAs(before)) {
          return Optional.of(name);
        }
      }
    } catch (IOException | IllegalArgumentException e) {
      // The log then names only the directory.
    }
    return Optional.empty();
  }

  @Override
  public boolean mayProduce(String name) {
    return true;
  }

  @Override
  public boolean hides(String name) {
    return false;
  }

  @Override
  protected int modeOf(String name, FileStatus status) {
    return FileStates.isInWorkspace(name)
        ? umask.unusual(status.isDirectory(), status.permissions())
        : modeOfHostPath(name, status);
  }

  /** No name in a directory can change, nor its kind, while the directory's own status stays. */
  @Override
  protected FileState listingOf(Path directory, boolean inWorkspace) throws IOException {
    FileStatus status = disk.wholeStatusOfTarget(directory);
    String name = directory + "/" + signature + "/";
    return status == null
        ? listingOf(namesIn(directory))
        : FileState.Type.LISTING.with(
            index()
                .derived(name, status, () -> Digest.parse(listingOf(namesIn(directory)).value())));
  }
}
