package dev.buildsandbox.core.run;

import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.cache.FinalState;
import dev.buildsandbox.core.cache.Freshness;
import dev.buildsandbox.core.cache.Restoration;
import dev.buildsandbox.core.cache.StoredResult;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.isolation.Machine;
import dev.buildsandbox.core.isolation.image.ImageStore;
import dev.buildsandbox.core.key.FileStates;
import dev.buildsandbox.core.key.Fingerprint;
import dev.buildsandbox.core.key.KeyRule;
import dev.buildsandbox.core.key.KeyRules;
import dev.buildsandbox.core.key.NotCached;
import dev.buildsandbox.core.key.ObservedState;
import dev.buildsandbox.core.key.Reason;
import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.resolve.HostFiles;
import dev.buildsandbox.core.resolve.Placement;
import dev.buildsandbox.core.resolve.Preparation;
import dev.buildsandbox.core.resolve.Resolution;
import dev.buildsandbox.core.resolve.Resolver;
import dev.buildsandbox.core.step.RunSetup;
import dev.buildsandbox.core.step.Step;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/**
 * Who owns the files that a step writes, and all that follows from it: where the step runs, what is
 * kept of a run, and how a result gets back into the workspace. The methods stand in the order in
 * which a build calls them.
 */
public interface OutputPolicy {
  /**
   * Returns the step as it is to run. Throws if its parameters ask for what this policy cannot do.
   */
  Step admit(Step step, Work work, Settings settings);

  /**
   * Whether it needs nothing but what it lists, so that a copy of the workspace or a remote worker
   * will do.
   */
  default boolean hasDeclarations() {
    return false;
  }

  /** Whether anything of a run is kept for the next build. Only then does the step take a lock. */
  default boolean remembersRuns() {
    return true;
  }

  /** Why no result can be kept, given why the files that the step uses cannot all be seen. */
  Optional<NotCached> whyNotCached(Optional<String> blindSpot);

  /** Creates the directories that are part of what any run finds. */
  default void createStartingDirectories(Step step) throws IOException {}

  RunSetup setup(Step step, Settings settings);

  default Placement.Local place(
      Step step, Settings settings, Machine machine, ImageStore images, Reporter reporter)
      throws IOException {
    return Placement.inPlace(settings, machine);
  }

  /** Adds the files that have to be keyed, and offered to the step, before it runs. */
  default Preparation withImpliedInputs(Preparation prepared, Resolver resolver)
      throws IOException {
    return prepared;
  }

  void addTo(Fingerprint.Builder key, Step step, Preparation prepared);

  /** The guesses that it makes about the key of any work. */
  List<KeyRule> rules(Step step, Preparation prepared, Settings settings);

  /** What a run would find at each path. */
  FileStates files(Resolution resolved, HostFiles host, KeyRules rules);

  /** Compares the step with its last run in this checkout. */
  default Freshness check(KeyedStep keyed) throws IOException {
    return new Freshness.MustRun(List.of());
  }

  /**
   * Plans how a stored result whose key fits gets into the workspace. Empty if it does not fit the
   * workspace all the same.
   */
  default Optional<Restoration> planRestoration(
      KeyedStep keyed, Freshness freshness, StoredResult result) throws IOException {
    return Optional.empty();
  }

  /**
   * The other states from which a run is taken to end as one from the present state does. Each has
   * only what differs.
   */
  default List<ObservedState> equivalentStarts(KeyedStep keyed, Freshness freshness) {
    return List.of();
  }

  /** Compares the files of the next run with those that this hit would have left. */
  default RunComparison filesComparedWith(KeyedStep keyed, StoredResult hit) throws IOException {
    return run -> hit.produced().differencesTo(run.produced());
  }

  /** Makes the place ready, has the work done there, and records what it used and left. */
  RunRecord.Builder record(KeyedStep keyed, LocalRun run) throws IOException;

  /** Brings the outputs of a new result into the workspace. */
  default void deliver(KeyedStep keyed, RunRecord run) throws IOException {}

  /** What the next build needs to know of a result that has just been delivered or restored. */
  default FinalState finalStateOf(KeyedStep keyed, ObservedState found, StoredResult result)
      throws IOException {
    return FinalState.NONE;
  }

  /** Tells the user what might spare the next run. */
  default void adviseAfterRun(KeyedStep keyed, List<Reason> reasons, Manifest.Effects effects) {}
}
