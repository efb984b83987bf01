package dev.buildsandbox.core.replay;

import static dev.buildsandbox.core.trace.PathAccess.Kind.DIRECTORY;
import static dev.buildsandbox.core.trace.PathAccess.Kind.LINK;
import static dev.buildsandbox.core.trace.PathAccess.Kind.MISSING;
import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Workers;
import dev.buildsandbox.core.cache.ReplayConditions;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.files.DigestIndex;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.files.RelativePaths;
import dev.buildsandbox.core.files.Umask;
import dev.buildsandbox.core.key.Dependency;
import dev.buildsandbox.core.key.FileDependency;
import dev.buildsandbox.core.key.FileState;
import dev.buildsandbox.core.key.Reason;
import dev.buildsandbox.core.key.ReasonCollector;
import dev.buildsandbox.core.key.State;
import dev.buildsandbox.core.key.World;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.trace.FileTrace;
import dev.buildsandbox.core.trace.PathAccess;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentSkipListMap;
import org.jspecify.annotations.Nullable;

/** What a run found in the workspace and depended on, its own earlier outputs included. */
public final class FoundFiles {
  /** Equal to the state of no file. */
  private static final FileState UNKNOWN = new FileState(FileState.Type.FILE, "");

  final SortedMap<Dependency, State> states = new ConcurrentSkipListMap<>();

  final SortedSet<String> emptied = new TreeSet<>();
  final SortedSet<String> swept = new TreeSet<>();
  final SortedMap<String, ReplayConditions.Provision> provided = new TreeMap<>();

  /** What somebody else changed during the run. */
  final ReasonCollector reasonsAgainstReuse = new ReasonCollector();

  /** A file that it depended on and then changed, without a copy of what it held. */
  volatile @Nullable String unknown;

  private final WorkspaceAccesses accesses;
  private final Changes changes;
  private final World world;
  private final FileTrace trace;
  private final ObservedFiles workspaceFiles;
  private final Layout layout;

  /** The products are the files that the step's earlier runs made. */
  FoundFiles(
      WorkspaceAccesses accesses,
      Changes changes,
      World world,
      FileTrace trace,
      Set<String> products)
      throws IOException {
    this.accesses = accesses;
    this.changes = changes;
    this.world = world;
    this.trace = trace;
    this.workspaceFiles = accesses.workspaceFiles();
    this.layout = workspaceFiles.layout();
    Set<String> absent = new HashSet<>();
    List<String> counted = new ArrayList<>();
    for (Map.Entry<String, PathAccess> path : accesses.all().entrySet()) {
      String name = path.getKey();
      PathAccess access = path.getValue();
      boolean isBelowAbsent = RelativePaths.isBelowAny(name, absent);
      if (access.kind() != MISSING && RelativePaths.isBelowAny(name, emptied)) {
        continue;
      }
      boolean isProvided =
          access.wasCreatedWithoutLooking()
              && (access.wasCreatedAsDirectory()
                  ? access.existedAtSomeTime()
                  : access.lostFirstState());
      // The workspace itself is always there.
      if (isProvided && !isBelowAbsent && !name.isEmpty()) {
        addProvided(name, access);
      } else if (!isProvided
          && (access.wasUsed() || access.wasCreatedWithoutLooking())
          && !name.isEmpty()
          && !(isBelowAbsent && isSettledByEffects(name, access))) {
        counted.add(name);
        if (access.kind() == MISSING) {
          absent.add(name);
        }
      }
      if (access.wasListedAsFound()
          && !isBelowAbsent
          && !absent.contains(name)
          && !RelativePaths.isBelowAny(name, emptied)) {
        if (!name.isEmpty() && wasEmptied(name, access, products)) {
          emptied.add(name);
          swept.addAll(access.lostFirstState() ? List.of(name) : accesses.writtenIn(name));
        } else {
          addListing(name, access);
        }
      }
    }
    Workers.forEach(counted, name -> addState(name, requireNonNull(accesses.all().get(name))));
    addOutputFile();
  }

  /** Null if the run did not depend on it. */
  public @Nullable FileState stateOf(String name) {
    return (FileState) states.get(FileDependency.PathState.inWorkspace(name));
  }

  /**
   * Whether the run removed its own earlier outputs from the directory, which held nothing else.
   */
  public boolean wasEmptied(String directory) {
    return emptied.contains(directory);
  }

  void addPresenceOf(String name) throws IOException {
    Dependency presence = FileDependency.Presence.of(name);
    states.put(presence, presence.stateIn(world));
  }

  /** Keys the names in a directory that the command did not list. */
  void addNamesOf(String directory) throws IOException {
    PathAccess access = accesses.all().get(directory);
    states.putIfAbsent(
        FileDependency.PathState.inWorkspace(directory).listing(),
        ObservedFiles.listingOf(
            access == null ? new TreeMap<>() : firstNamesIn(directory, access)));
  }

  /**
   * Below a name that was absent, so is an output, and what has come and gone with its directory.
   */
  private boolean isSettledByEffects(String name, PathAccess access) throws IOException {
    return access.triedToWrite()
        && access.existedAtSomeTime()
        && (changes.outputs.containsKey(name)
            || !changes.present.isDirectory(RelativePaths.parentOf(name)));
  }

  private void addProvided(String name, PathAccess access) {
    boolean isDirectory = access.wasCreatedAsDirectory();
    String ifAbsent =
        ReplayConditions.Provision.describe(
            workspaceFiles.umask(), isDirectory, access.createdPermissions());
    provided.put(
        isDirectory ? name + "/" : name,
        new ReplayConditions.Provision(
            ifAbsent,
            access.kind() == MISSING
                ? ifAbsent
                : ReplayConditions.Provision.describe(
                    workspaceFiles.umask(), isDirectory, access.first().permissions())));
  }

  private void addOutputFile() {
    Path file = workspaceFiles.outputFile();
    Entry output = file == null ? null : changes.outputs.get(layout.nameOf(file));
    if (output != null) {
      Umask umask = workspaceFiles.umask();
      provided.put(
          output.path(),
          new ReplayConditions.Provision(
              ReplayConditions.Provision.describe(umask, false, 0666 & ~umask.bits()),
              ReplayConditions.Provision.describe(umask, false, umask.permissionsOf(output))));
    }
  }

  /**
   * Whether one program listed it and removed all in it unread, and all that was the step's own.
   * Any other name might have been spared, or have told the program something.
   */
  private boolean wasEmptied(String directory, PathAccess access, Set<String> products)
      throws IOException {
    if (access.kind() != DIRECTORY
        || accesses.writtenIn(directory).isEmpty()
        || access.wasChangedByOthers()
        || access.wasCleared()) {
      return false;
    }
    Set<String> names = firstNamesIn(directory, access).keySet();
    for (String child : names) {
      if (!wasSwept(RelativePaths.join(directory, child), products)) {
        return false;
      }
    }
    return !names.isEmpty();
  }

  private boolean wasSwept(String name, Set<String> products) throws IOException {
    PathAccess access = accesses.all().get(name);
    if (access == null
        || !access.wasRemovedUnreadByLister()
        || !access.lostFirstState()
        || !products.contains(name)) {
      return false;
    }
    for (String child : firstNamesIn(name, access).keySet()) {
      if (!wasSwept(RelativePaths.join(name, child), products)) {
        return false;
      }
    }
    return true;
  }

  private void addListing(String name, PathAccess access) throws IOException {
    Dependency key = FileDependency.PathState.inWorkspace(name).listing();
    boolean isAsFound =
        access.kind() == DIRECTORY && !access.lostFirstState() && !access.wasMoved();
    State state =
        isAsFound && accesses.writtenIn(name).isEmpty()
            ? key.stateIn(world)
            : ObservedFiles.listingOf(firstNamesIn(name, access));
    states.put(key, state);
    FileStatus now = changes.present.statusOf(name);
    if (access.wasChangedByOthers()
        || (isAsFound && (now == null || now.changed() != access.first().changed()))) {
      reasonsAgainstReuse.add(Reason.Kind.LISTING_CHANGED, key.name());
    }
  }

  /** A directory cannot go, or be renamed, unless the trace names all that was in it. */
  private SortedMap<String, PathAccess.Kind> firstNamesIn(String directory, PathAccess access)
      throws IOException {
    SortedMap<String, PathAccess.Kind> names =
        access.kind() == DIRECTORY && !access.lostFirstState() && !access.wasInRenamedDirectory()
            ? workspaceFiles.namesIn(access.path())
            : new TreeMap<>();
    for (String name : accesses.writtenIn(directory)) {
      PathAccess child = requireNonNull(accesses.all().get(name));
      if (child.kind() == MISSING) {
        names.remove(Directories.nameOf(child.path()));
      } else if (workspaceFiles.isListed(child.path())) {
        names.put(Directories.nameOf(child.path()), child.kind());
      }
    }
    return names;
  }

  /** Reads the file first and looks at its status then, so that no change slips in between. */
  private void addState(String name, PathAccess access) throws IOException {
    boolean wasWritten = access.mayHaveChanged();
    Dependency key = FileDependency.PathState.inWorkspace(name);
    State state =
        access.kind() == MISSING
                || access.kind() == DIRECTORY
                || (wasWritten && !changes.leftAlone(name, access))
            ? firstState(name, access)
            : key.stateIn(world);
    states.put(key, state);
    if (access.wasChangedByOthers()
        || (!wasWritten && !access.matches(statusAfterReading(name, state)))) {
      reasonsAgainstReuse.stateDiffers(key, state, key.stateIn(world));
    }
  }

  /**
   * The launcher's status will do for a file that nobody had to read, because its state is the
   * digest in the index.
   */
  private @Nullable FileStatus statusAfterReading(String name, State state) throws IOException {
    DigestIndex.Known known = workspaceFiles.index().statuses().ifUnchanged(name);
    return known != null
            && state instanceof FileState file
            && file.value().endsWith(known.digest().hex())
            && changes.present.isDirectory(RelativePaths.parentOf(name))
        ? known.status()
        : changes.present.statusOf(name);
  }

  private FileState firstState(String name, PathAccess access) throws IOException {
    int mode =
        workspaceFiles.umask().unusual(access.kind() == DIRECTORY, access.first().permissions());
    if (access.kind() == MISSING || access.kind() == DIRECTORY) {
      return access.kind() == MISSING
          ? FileState.ABSENT
          : new FileState(FileState.Type.DIRECTORY, "", mode);
    }
    PathAccess.Copy copy = access.first().copy();
    if (copy == null) {
      unknown = name;
      return UNKNOWN;
    }
    if (access.kind() == LINK) {
      ByteArrayOutputStream target = new ByteArrayOutputStream();
      trace.write(copy, target);
      return new FileState(FileState.Type.LINK, Value.ofBytes(target.toByteArray()).text());
    }
    MessageDigest sha = Digest.newSha256();
    trace.write(copy, new DigestOutputStream(OutputStream.nullOutputStream(), sha));
    return new FileState(
        (access.first().permissions() & 0100) != 0 ? FileState.Type.PROGRAM : FileState.Type.FILE,
        Digest.finish(sha).toString(),
        mode);
  }
}
