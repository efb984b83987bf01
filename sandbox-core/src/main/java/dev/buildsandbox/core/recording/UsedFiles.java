package dev.buildsandbox.core.recording;

import dev.buildsandbox.core.base.Workers;
import dev.buildsandbox.core.env.SecretSearch;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.key.Dependency;
import dev.buildsandbox.core.key.FileDependency;
import dev.buildsandbox.core.key.FileState;
import dev.buildsandbox.core.key.NotCached;
import dev.buildsandbox.core.key.ObservedState;
import dev.buildsandbox.core.key.State;
import dev.buildsandbox.core.key.World;
import dev.buildsandbox.core.resolve.Placement;
import dev.buildsandbox.core.resolve.Resolution;
import dev.buildsandbox.core.trace.FileTrace;
import dev.buildsandbox.core.trace.PathAccess;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentSkipListMap;

/**
 * Gathers the paths that a result depends on, and checks that each is still as the command found
 * it.
 */
public final class UsedFiles implements FileTrace.Visitor {
  static final int MAX = 100_000;

  private final Resolution resolved;
  private final PathNames names;
  private final SecretSearch secrets;
  private final Map<Dependency, PathAccess> used = new TreeMap<>();
  private final RunRecord.Builder record;
  private final List<Inference.Reader> readers;
  private boolean overflowed;

  UsedFiles(
      Resolution resolved,
      PathNames names,
      List<Inference.Reader> readers,
      RunRecord.Builder record) {
    this.readers = readers;
    this.record = record;
    this.resolved = resolved;
    this.names = names;
    this.secrets = resolved.secrets().search();
  }

  @Override
  public void visit(PathAccess access) throws IOException {
    if (access.attributes() != PathAccess.Attributes.NOT_ASKED && !overflowed) {
      addAttributes(access);
    }

    String name = overflowed || !(access.wasUsed() || access.wasListed()) ? null : names.of(access);
    if (name == null) {
      return;
    }
    Optional<String> secret = secrets.inText(name);
    if (secret.isPresent()) {
      record.notCached(new NotCached.PathHoldsSecret(secret.get()));
      return;
    }

    for (Inference.Reader reader : readers) {
      if (reader.takesOver(access)) {
        return;
      }
    }
    if (access.wasListed()) {
      used.put(new FileDependency.PathState(name).listing(), access);
    }
    if (access.wasUsed() && !name.isEmpty() && counts(access)) {
      used.put(new FileDependency.PathState(name), access);
    }
    if (used.size() > MAX) {
      overflowed = true;
      used.clear();
      record.notCached(NotCached.Mishap.USED_TOO_MANY_OTHER_PATHS);
    }
  }

  /** Adds what a rule keys for this access. It has to hold still like the rest. */
  public void add(Dependency dependency, PathAccess access) {
    if (!overflowed) {
      used.put(dependency, access);
    }
  }

  private void addAttributes(PathAccess access) {
    String name = names.ofAttributes(access);
    if (name != null && access.wasChanged() && access.attributes() == PathAccess.Attributes.SOME) {
      record.notCached(NotCached.FileUse.READ_ATTRIBUTES_AND_CHANGED.of(name));
    } else if (name != null && secrets.inText(name).isEmpty()) {
      used.put(FileDependency.Attributes.of(name), access);
    }
  }

  /**
   * What the command made itself does not count, unless it depended on what was there before, or by
   * its absence.
   */
  private static boolean counts(PathAccess access) {
    return access.kind() == PathAccess.Kind.MISSING
        ? !(access.lackedItsDirectory() && access.existedAtSomeTime() && isWritten(access))
        : !access.wasChanged() || access.wasRead();
  }

  private static boolean isWritten(PathAccess access) {
    return access.triedToWrite() || access.wasMoved();
  }

  /** Reads each file first and looks at its status then, so that no change slips in between. */
  ObservedState states(World world) throws IOException {
    SortedMap<Dependency, State> states = new ConcurrentSkipListMap<>();

    Workers.forEach(
        new ArrayList<>(used.entrySet()),
        entry -> {
          PathAccess access = entry.getValue();
          boolean foundNothing =
              entry.getKey() instanceof FileDependency.Attributes
                  ? access.attributes() != PathAccess.Attributes.SOME
                  : entry.getKey() instanceof FileDependency.PathState
                      && access.kind() == PathAccess.Kind.MISSING
                      && access.wasChanged();
          State state = foundNothing ? FileState.ABSENT : entry.getKey().stateIn(world);
          states.put(entry.getKey(), state);
          if (!foundNothing && !heldStill(entry.getKey(), access)) {
            record
                .changedMeanwhile()
                .stateDiffers(
                    entry.getKey(),
                    access.kind() == PathAccess.Kind.MISSING
                        ? FileState.ABSENT
                        : new FileState(FileState.Type.FILE, ""),
                    state);
          }
        });
    return new ObservedState(new TreeMap<>(states));
  }

  private boolean heldStill(Dependency dependency, PathAccess access) throws IOException {
    if (resolved.inputs().isKeyedByUse(dependency.name())) {
      return true;
    }
    FileStatus now = FileStatus.ifReachable(access.path());
    if (dependency instanceof FileDependency.Listing && now != null) {
      // A namespace has a root directory of its own, with links like the host's.
      return !access.wasChangedByOthers()
          && (access.wasMoved()
              || now.changed() == access.first().changed()
              || isRebuilt(access, 0));
    }
    return dependency instanceof FileDependency.Listing
        ? isWritten(access)
        : isRebuilt(access, 1) || access.matches(now);
  }

  private boolean isRebuilt(PathAccess access, int depth) {
    return access.path().getNameCount() == depth
        && access.kind() != PathAccess.Kind.FILE
        && resolved.placement() instanceof Placement.Local local
        && local.level().hasOwnRoot();
  }
}
