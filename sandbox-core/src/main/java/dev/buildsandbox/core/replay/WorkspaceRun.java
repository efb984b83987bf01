package dev.buildsandbox.core.replay;

import static dev.buildsandbox.core.trace.PathAccess.Kind.DIRECTORY;

import dev.buildsandbox.core.base.Progress;
import dev.buildsandbox.core.cache.Exemptions;
import dev.buildsandbox.core.cache.ReplayConditions;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.files.RelativePaths;
import dev.buildsandbox.core.key.ObservedState;
import dev.buildsandbox.core.key.Reason;
import dev.buildsandbox.core.key.World;
import dev.buildsandbox.core.ownership.FileEffects;
import dev.buildsandbox.core.rules.FileTimes;
import dev.buildsandbox.core.rules.UnenteredBuildDirectory;
import dev.buildsandbox.core.trace.FileTrace;
import dev.buildsandbox.core.trace.PathAccess;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * What one run of a step without declarations found in the workspace, and what it did there.
 *
 * @param found the state of each path that it went by, when it began
 * @param doubts why it must run next time
 * @param unrestorable why it can be up to date, but not restored
 */
public record WorkspaceRun(
    ObservedState found,
    FileEffects effects,
    ReplayConditions footprint,
    List<Reason> doubts,
    Optional<String> unrestorable) {
  public static WorkspaceRun uncached(String why) {
    return new WorkspaceRun(
        ObservedState.empty(),
        FileEffects.NOTHING,
        ReplayConditions.NONE,
        List.of(new Reason(Reason.Kind.NOT_CACHEABLE, why)),
        Optional.empty());
  }

  public WorkspaceRun butUncached(String why) {
    return new WorkspaceRun(found, effects, footprint, uncached(why).doubts, unrestorable);
  }

  /** The products are the paths that the step's earlier runs made in this checkout. */
  public static WorkspaceRun of(
      WorkspaceUses uses, FileTrace trace, World world, Set<String> products, Progress progress)
      throws IOException {
    Changes changes = new Changes(uses, progress);
    if (changes.obstacle != null) {
      return uncached(changes.obstacle);
    }
    FoundFiles found = new FoundFiles(uses, changes, world, trace, products);
    FileTimes times = new FileTimes(uses, changes, found, products);
    for (String directory : times.directories) {
      if (!found.emptied.contains(directory)) {
        found.addNamesOf(directory);
      }
    }
    Set<String> sought = soughtDirectories(uses, changes);
    Optional<String> unsettled = new Unsettled(uses, changes, found, sought).reason();
    for (String build : new UnenteredBuildDirectory(uses, changes).directories()) {
      found.addNamesOf(build);
      unsettled =
          unsettled.or(
              () ->
                  changes.outputs.subMap(build + "/", build + "0").keySet().stream()
                      .findFirst()
                      .map(name -> "it added " + name + " to a tree that it had scanned"));
    }
    SortedSet<String> removed = new TreeSet<>(changes.removed);
    removed.removeIf(name -> RelativePaths.isBelowAny(name, found.emptied));
    return new WorkspaceRun(
        new ObservedState(new TreeMap<>(found.states)),
        new FileEffects(
            new ArrayList<>(changes.outputs.values()), removed, new TreeSet<>(), new TreeSet<>()),
        new ReplayConditions(
            changes.wiped,
            changes.unlinked,
            found.emptied,
            found.swept,
            found.provided,
            sealed(uses, changes, found, sought),
            times.timed,
            times.compared.size() < 2 ? new TreeMap<>() : ReplayConditions.ranked(times.compared),
            unsettled,
            Exemptions.NONE),
        found.doubts.reasons(),
        Optional.ofNullable(changes.unrestorable)
            .or(
                () ->
                    Optional.ofNullable(found.unknown)
                        .map(
                            name ->
                                "it replaced "
                                    + name
                                    + ", whose earlier content is not known. A run that starts without that file, as in a fresh clone, is stored")));
  }

  /**
   * Everybody writes to the build directory, and many tools ask for it only in order to make it.
   */
  private static Set<String> soughtDirectories(WorkspaceUses uses, Changes changes) {
    Set<String> sought = new HashSet<>();
    uses.all()
        .forEach(
            (name, use) -> {
              Entry made = changes.outputs.get(name);
              if (made != null
                  && made.isDirectory()
                  && use.wasSoughtInVain()
                  && (use.triedToRead() || !uses.view().isBuildDirectory(use.path()))) {
                sought.add(name);
              }
            });
    return sought;
  }

  private static SortedSet<String> sealed(
      WorkspaceUses uses, Changes changes, FoundFiles found, Set<String> sought) {
    Set<String> tops = new HashSet<>(sought);
    tops.addAll(changes.wiped);
    tops.addAll(changes.unlinked);
    tops.addAll(found.emptied);
    SortedSet<String> sealed = new TreeSet<>(found.emptied);
    for (Entry output : changes.outputs.values()) {
      String name = output.path();
      PathAccess use = uses.all().get(name);
      boolean isNewAndListed = use != null && use.kind() != DIRECTORY && use.wasListedAsFound();
      if (output.isDirectory()
          && (isNewAndListed || tops.contains(name) || RelativePaths.isBelowAny(name, tops))) {
        sealed.add(name);
      }
    }
    return sealed;
  }
}
