package dev.buildsandbox.core.run;

import dev.buildsandbox.core.env.LogicalEnvironment;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.isolation.Machine;
import dev.buildsandbox.core.key.EarlierResult;
import dev.buildsandbox.core.key.Fingerprint;
import dev.buildsandbox.core.key.GivenProperties;
import dev.buildsandbox.core.key.KeyRule;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.resolve.Placement;
import dev.buildsandbox.core.resolve.Program;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.step.RunSetup;
import dev.buildsandbox.core.step.Step;
import dev.buildsandbox.core.step.StepId;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** What a step does. The engine never asks which kind of work it has. */
public interface Work {
  /** The file that it starts, which is keyed as a tool. */
  default Program findProgram(
      Step step,
      RunSetup setup,
      Placement placement,
      LogicalEnvironment environment,
      Settings settings)
      throws IOException {
    return Program.NONE;
  }

  /** Adds all that tells it from other work, apart from the files and variables that it uses. */
  void addTo(Fingerprint.Builder key, Step step, Program program);

  /** The guesses about its key, given those that its policy for outputs makes for any work. */
  default List<KeyRule> rules(
      List<KeyRule> usual, Step step, LogicalEnvironment environment, Settings settings) {
    return usual;
  }

  /** Why the files that it uses could not be seen on this machine. */
  default Optional<String> problemWithObserving(Machine machine) throws IOException {
    return Optional.empty();
  }

  default GivenProperties properties() {
    return GivenProperties.NONE;
  }

  /**
   * The keys of the results that each {@link EarlierResult} has in this build, by the step's name.
   */
  default Map<String, String> earlierResults() {
    return Map.of();
  }

  /**
   * Does the work once. It throws a {@link CutOffException} if whoever asked for it has stopped it.
   */
  RunRecord run(RunContext context) throws IOException;

  /**
   * Throws unless the build waits for the work and gets all that it prints. The parameters are
   * those that need this.
   */
  default void requireCaptured(String parameters) {}

  /**
   * Whether what it printed has to be printed again when it is up to date, because a program waits
   * for that.
   */
  default boolean needsOutputInEveryBuild() {
    return false;
  }

  /**
   * Compares the verdicts of the next run with those in a stored log. If this is empty, a recheck
   * compares files.
   */
  default Optional<RunComparison> verdictsComparedWith(Path storedLog, Layout layout)
      throws IOException {
    return Optional.empty();
  }

  /** Whether the user is told when a run leaves more to do for the next one. */
  default boolean tellsOfNextRun() {
    return true;
  }

  /**
   * Whether it is known to write the time or a random id into its files. A recheck then tells such
   * a difference apart.
   */
  default boolean stampsItsFiles() {
    return false;
  }

  default Remedies remedies(StepId id) {
    return Remedies.IN_THE_POM;
  }

  /**
   * Puts the reasons for a miss in the words and the order that help its user, and may add advice.
   */
  default Miss explain(KeyedStep keyed, Miss miss) {
    return miss;
  }

  /** The step with what this work adds to its layout. */
  default Step complete(Step step) {
    return step;
  }
}
