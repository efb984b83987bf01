package dev.buildsandbox.core.key;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Hasher;
import dev.buildsandbox.core.base.RawPaths;
import dev.buildsandbox.core.files.DigestIndex;
import dev.buildsandbox.core.files.Disk;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.files.Umask;
import dev.buildsandbox.core.resolve.HostFiles;
import dev.buildsandbox.core.step.Layout;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.UserDefinedFileAttributeView;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Tells what a run would find at a path now. A path has a portable name. */
public abstract class FileStates {
  private static final long SHARED_BYTES = 256 * 1024;
  private static final FileState UNREADABLE = new FileState(FileState.Type.UNREADABLE, "");

  private final HostFiles host;
  private final DigestIndex index;
  private final KeyRules rules;

  /**
   * The index is the step's own, which keeps its many small files out of the one that all steps
   * share.
   */
  protected FileStates(HostFiles host, DigestIndex index, KeyRules rules) {
    this.host = host;
    this.index = index;
    this.rules = rules;
  }

  public Layout layout() {
    return host.layout();
  }

  public Disk disk() {
    return host.disk();
  }

  public DigestIndex index() {
    return index;
  }

  public KeyRules rules() {
    return rules;
  }

  /** Whether a run would not find this file. */
  public abstract boolean hides(String name);

  /** Whether a path of the workspace can be one of the step's outputs. */
  public abstract boolean mayProduce(String name);

  /** Whether nothing that the step does at this path matters. */
  public abstract boolean ignores(Path path);

  /** The permissions that count, as {@link FileState} has them. */
  protected abstract int modeOf(String name, FileStatus status);

  /** A directory that is missing is like an empty one, since a restore creates it. */
  protected abstract FileState listingOf(Path directory, boolean inWorkspace) throws IOException;

  /** Whether the name is relative to the workspace. */
  public static boolean isInWorkspace(String name) {
    return !name.startsWith("/") && !name.startsWith("$") && !RawPaths.isEscaped(name);
  }

  /** The permissions that count of a path outside the workspace, whatever this build's umask is. */
  protected int modeOfHostPath(String name, FileStatus status) {
    int mode = Umask.COMMON.unusual(status.isDirectory(), status.permissions());
    return mode == 0 || rules.ignorePermissionsOf(name) ? 0 : mode;
  }

  public FileState at(String name) {
    try {
      return at(name, pathOf(name));
    } catch (IOException | IllegalArgumentException e) {
      return UNREADABLE;
    }
  }

  FileState listing(String name) {
    try {
      return listingOf(pathOf(name).normalize(), isInWorkspace(name));
    } catch (IOException | IllegalArgumentException e) {
      return UNREADABLE;
    }
  }

  /**
   * The one name that a directory has gained since its listing was in that state, if nothing else
   * has changed there.
   */
  public Optional<String> nameAddedTo(String directory, State before) {
    return Optional.empty();
  }

  FileState attributes(String name) {
    SortedMap<String, Digest> values = new TreeMap<>();
    try {
      Path path = pathOf(name);
      FileStatus status = host.disk().wholeStatusOfTarget(path);
      UserDefinedFileAttributeView own =
          Files.getFileAttributeView(path, UserDefinedFileAttributeView.class);
      // Java opens the file to ask, which would wait for ever at a pipe.
      if (status == null || !(status.isFile() || status.isDirectory())) {
        return FileState.ABSENT;
      }
      for (String attribute : own.list()) {
        ByteBuffer value = ByteBuffer.allocate(own.size(attribute));
        own.read(attribute, value);
        values.put(attribute, Digest.of(value.array()));
      }
    } catch (IOException | IllegalArgumentException e) {
      // Its file system has none, or the file itself has another state by now.
    }
    return values.isEmpty()
        ? FileState.ABSENT
        : FileState.Type.FILE.with(new Hasher().addPairs("attribute", values).finish());
  }

  State owner(String name) {
    try {
      if (host.disk().status(pathOf(name)) == null) {
        return FileState.ABSENT;
      }
      Map<String, Object> ids = Files.readAttributes(pathOf(name), "unix:uid,gid", NOFOLLOW_LINKS);
      return new State.Value(ids.get("uid") + ":" + ids.get("gid"));
    } catch (IOException | IllegalArgumentException e) {
      return FileState.ABSENT;
    }
  }

  /** The names are separated by slashes. */
  FileState libraries(String names) throws IOException {
    FileStatus status = host.disk().statusOfTarget(LoaderCache.FILE);
    if (status == null) {
      return FileState.ABSENT;
    }
    Set<String> wanted = new HashSet<>(List.of(names.split("/", -1)));
    return FileState.Type.FILE.with(
        index.derived(
            "loader:" + names,
            status,
            () -> LoaderCache.digestFor(wanted, Files.readAllBytes(LoaderCache.FILE))));
  }

  /** The digest of all bytes of a file, if an index has it. */
  public @Nullable Digest knownContentOf(String name, long inode, long changed) {
    Digest own = index.lookUp(name, inode, changed);
    return own != null || isInWorkspace(name)
        ? own
        : host.index().lookUp(pathOf(name).toString(), inode, changed);
  }

  /** The digest of all bytes of a file, whatever the rules say. */
  public Digest contentOf(String name, FileStatus status) throws IOException {
    Path path = pathOf(name);
    return isShared(name, status)
        ? host.index().digest(path.toString(), path, status)
        : index.digest(name, path, status);
  }

  private static boolean isShared(String name, FileStatus status) {
    return status.size() >= SHARED_BYTES && !isInWorkspace(name) && !RawPaths.isEscaped(name);
  }

  Path pathOf(String name) {
    return RawPaths.isEscaped(name)
        ? RawPaths.unescape(name)
        : host.layout().fromPortableName(name);
  }

  private FileState at(String name, Path path) throws IOException {
    FileStatus status =
        isInWorkspace(name)
            ? host.disk().statusInWorkspace(path, name, index.statuses())
            : host.disk().statusIfReachable(path);
    FileState state = UNREADABLE;
    try {
      state = at(name, path, status);
      return state;
    } finally {
      if (isInWorkspace(name) && host.disk().isRewritten(status)) {
        host.disk().noteState(name, state.text());
      }
    }
  }

  private FileState at(String name, Path path, @Nullable FileStatus status) throws IOException {
    if (status == null) {
      return FileState.ABSENT;
    }
    if (status.isDirectory()) {
      return new FileState(FileState.Type.DIRECTORY, "", modeOf(name, status));
    }
    if (hides(name)) {
      return FileState.ABSENT;
    }
    if (status.isLink()) {
      return new FileState(FileState.Type.LINK, RawPaths.textOf(Files.readSymbolicLink(path)));
    }
    return status.isFile()
        ? new FileState(
            status.isExecutable() ? FileState.Type.PROGRAM : FileState.Type.FILE,
            digest(name, path, status),
            modeOf(name, status))
        : new FileState(FileState.Type.SPECIAL, "");
  }

  private String digest(String name, Path path, FileStatus status) throws IOException {
    Optional<Digest> inPart = rules.digestOf(name, path, status, index);
    if (inPart.isPresent()) {
      return inPart.get().toString();
    }
    if (isShared(name, status)) {
      return host.digestOf(path);
    }
    try {
      return index.digest(name, path, status).toString();
    } catch (AccessDeniedException e) {
      return host.digestOf(path);
    }
  }
}
