package dev.buildsandbox.core.replay;

import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.base.Progress;
import dev.buildsandbox.core.cache.ReplayConditions;
import dev.buildsandbox.core.env.SecretSearch;
import dev.buildsandbox.core.env.Secrets;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.files.RelativePaths;
import dev.buildsandbox.core.key.Dependency;
import dev.buildsandbox.core.key.KeyRules;
import dev.buildsandbox.core.key.NotCached;
import dev.buildsandbox.core.key.ObservedState;
import dev.buildsandbox.core.key.World;
import dev.buildsandbox.core.ownership.Clearing;
import dev.buildsandbox.core.ownership.FileEffects;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.run.OutputChecks;
import dev.buildsandbox.core.trace.PathAccess;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * Works out what a run of a step without declarations found in the workspace, and what it did
 * there.
 */
public final class WorkspaceRecorder {
  private final WorkspaceAccesses accesses;
  private final Changes changes;
  private final FoundFiles found;
  private final Set<String> products;
  private final Set<String> earlierOutputs;

  private final SortedSet<String> timed = new TreeSet<>();
  private final Map<String, Long> compared = new HashMap<>();
  private final Leftovers leftovers;
  private Optional<String> unsettled = Optional.empty();

  private WorkspaceRecorder(
      WorkspaceAccesses accesses,
      Changes changes,
      FoundFiles found,
      Set<String> products,
      Set<String> earlierOutputs) {
    this.earlierOutputs = earlierOutputs;
    this.accesses = accesses;
    this.changes = changes;
    this.found = found;
    this.products = products;
    this.leftovers = new Leftovers(accesses, changes, found);
  }

  /**
   * Adds all that to the record, or else returns false and adds the cause for which it cannot.
   *
   * @param earlierOutputs the paths that the step's earlier runs made in this checkout
   */
  public static boolean record(
      WorkspaceAccesses accesses,
      World world,
      Set<String> earlierOutputs,
      Secrets secrets,
      Progress progress,
      RunRecord.Builder record)
      throws IOException {
    if (accesses.obstacle().isPresent()) {
      record.notCached(accesses.obstacle().get());
      return false;
    }
    Changes changes = new Changes(accesses, progress);
    if (changes.obstacle != null) {
      record.notCached(changes.obstacle);
      return false;
    }
    KeyRules rules = world.files().rules();
    Set<String> products = rules.trustOwnResults() ? earlierOutputs : Set.of();
    FoundFiles found = new FoundFiles(accesses, changes, world, record.exit().trace(), products);
    WorkspaceRecorder recorder =
        new WorkspaceRecorder(accesses, changes, found, products, earlierOutputs);
    for (WorkspaceRule rule : rules.ofType(WorkspaceRule.class)) {
      if (rule.apply(recorder)) {
        rules.relyOn(rule);
      }
    }
    return recorder.addTo(record, secrets);
  }

  public WorkspaceAccesses accesses() {
    return accesses;
  }

  public Changes changes() {
    return changes;
  }

  public FoundFiles found() {
    return found;
  }

  public Leftovers leftovers() {
    return leftovers;
  }

  /** The paths that the step's earlier runs made in this checkout. */
  public Set<String> earlierOutputs() {
    return earlierOutputs;
  }

  /** The same, if the step is taken to have no more to do when it finds them, and else none. */
  public Set<String> products() {
    return products;
  }

  /** Keys the names in a directory, although the step did not list it. */
  public void dependOnNamesIn(String directory) throws IOException {
    found.addNamesOf(directory);
  }

  /** Keys that a file is there, which the step has found and left there. */
  public void dependOnPresenceOf(String name) throws IOException {
    found.addPresenceOf(name);
  }

  /** A new time on one of these files reruns the step while its results are in place. */
  public void dependOnTimes(Set<String> names) {
    timed.addAll(names);
  }

  /**
   * The order of such files in time decides whether the result fits where earlier results are in
   * place.
   */
  public void dependOnOrder(String name, long modified) {
    compared.put(name, modified);
  }

  /** Has the step run once more in the next build. */
  public void markUnsettled(String why) {
    unsettled = unsettled.or(() -> Optional.of(why));
  }

  private boolean addTo(RunRecord.Builder record, Secrets secrets) throws IOException {
    Set<String> sought = soughtDirectories();
    SortedSet<String> removed = new TreeSet<>(changes.removed);
    removed.removeIf(name -> RelativePaths.isBelowAny(name, found.emptied));
    FileEffects effects =
        new FileEffects(
            new ArrayList<>(changes.outputs.values()),
            removed,
            new TreeSet<>(),
            new TreeSet<>(),
            new Clearing(changes.wiped, changes.unlinked, found.emptied, found.swept),
            leftovers.appended);
    ObservedState state = new ObservedState(new TreeMap<>(found.states));
    Optional<NotCached> leak = secretIn(effects, state, secrets);
    if (leak.isPresent()) {
      record.notCached(leak.get());
      return false;
    }
    record
        .dependOn(state)
        .produce(effects)
        .require(
            new ReplayConditions(
                found.provided,
                sealed(sought),
                timed,
                compared.size() < 2 ? new TreeMap<>() : ReplayConditions.ranked(compared),
                new Unsettled(accesses, changes, found, leftovers, sought)
                    .reason()
                    .or(() -> unsettled)));
    found.reasonsAgainstReuse.reasons().forEach(record.changedMeanwhile()::add);
    Optional.ofNullable(changes.unrestorable)
        .or(() -> Optional.ofNullable(found.unknown).map(NotCached.FileUse.REPLACED_UNKNOWN::of))
        .ifPresent(record::unrestorable);
    return true;
  }

  private Optional<NotCached> secretIn(FileEffects effects, ObservedState state, Secrets secrets)
      throws IOException {
    SortedMap<String, String> leaks =
        OutputChecks.secretsIn(
            secrets, accesses.workspaceFiles().layout().workspace(), effects.written());
    if (!leaks.isEmpty()) {
      return Optional.of(
          new NotCached.OutputHoldsSecret(
              leaks.firstKey(), requireNonNull(leaks.get(leaks.firstKey()))));
    }
    SecretSearch search = secrets.search();
    if (search.isIdle()) {
      return Optional.empty();
    }
    SortedMap<String, String> files = state.byName(Dependency.Section.FILE);
    return Stream.of(
            files.keySet(),
            files.values(),
            effects.cleared().paths(),
            found.provided.keySet(),
            effects.removed())
        .flatMap(Collection::stream)
        .map(search::inText)
        .flatMap(Optional::stream)
        .findFirst()
        .map(NotCached.PathHoldsSecret::new);
  }

  /**
   * The directories that it looked for, did not find, and then made. Many tools ask for the build
   * directory only in order to make it.
   */
  private Set<String> soughtDirectories() {
    Set<String> directories = new HashSet<>();
    accesses
        .all()
        .forEach(
            (name, access) -> {
              Entry made = changes.outputs.get(name);
              if (made != null
                  && made.isDirectory()
                  && access.wasSoughtAndMissing()
                  && !leftovers.include(name)
                  && (access.triedToRead()
                      || !accesses.workspaceFiles().isBuildDirectory(access.path()))) {
                directories.add(name);
              }
            });
    return directories;
  }

  private SortedSet<String> sealed(Set<String> sought) {
    Set<String> tops = new HashSet<>(sought);
    tops.addAll(changes.wiped);
    tops.addAll(changes.unlinked);
    tops.addAll(found.emptied);
    SortedSet<String> sealed = new TreeSet<>(found.emptied);
    for (Entry output : changes.outputs.values()) {
      String name = output.path();
      PathAccess access = accesses.all().get(name);
      boolean isNewAndListed =
          access != null && access.kind() != PathAccess.Kind.DIRECTORY && access.wasListedAsFound();
      if (output.isDirectory()
          && (isNewAndListed || tops.contains(name) || RelativePaths.isBelowAny(name, tops))) {
        sealed.add(name);
      }
    }
    return sealed;
  }
}
