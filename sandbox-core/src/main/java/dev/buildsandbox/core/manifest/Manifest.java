package dev.buildsandbox.core.manifest;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.env.Role;
import dev.buildsandbox.core.env.Source;
import dev.buildsandbox.core.files.Difference;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.key.FileState;
import dev.buildsandbox.core.key.Reason;
import dev.buildsandbox.core.step.StepId;
import dev.buildsandbox.core.trace.Evidence;
import dev.buildsandbox.core.trace.TraceCoverage;
import java.util.List;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * The record of one step in one build. docs/manifest.schema.json describes each field.
 *
 * @param definition null if the step was skipped, or failed before it could be worked out
 * @param error empty unless it failed
 * @param notCachedBecause why the result of this run was not stored; empty if it was
 * @param recheck null unless the step ran in place of a hit
 */
public record Manifest(
    String step,
    Outcome outcome,
    List<Reason> reasons,
    long durationMillis,
    long savedMillis,
    String error,
    String notCachedBecause,
    @Nullable Rechecked recheck,
    @Nullable Definition definition,
    Effects effects) {
  public static final int SCHEMA = 1;

  /**
   * How a run compared with the hit whose place it took.
   *
   * @param insteadOf the outcome that the hit would have had
   * @param withdrawn whether the verdict of the hit was wrong
   */
  public record Rechecked(Outcome insteadOf, List<Difference> differences, boolean withdrawn) {
    public List<String> inWords() {
      return differences.stream().map(Difference::describe).toList();
    }
  }

  /** What was asked of the command. */
  public record Definition(
      boolean declared,
      List<String> command,
      String workingDirectory,
      String isolation,
      List<String> shortcomings,
      String staging,
      SortedMap<String, String> settings,
      SortedSet<String> hidden,
      List<Entry> inputs) {}

  /**
   * What came of it.
   *
   * @param assumedBecause why observation of variables was incomplete; empty if it was not
   * @param allReadBy the program that read every variable; empty if none did
   * @param files the {@link FileState} of each path that it used, besides its declared inputs
   */
  public record Effects(
      @Nullable Digest key,
      @Nullable Integer exitCode,
      List<VariableUse> environment,
      SortedSet<String> missed,
      SortedMap<String, String> tools,
      boolean toolsComplete,
      String assumedBecause,
      String allReadBy,
      List<Entry> outputs,
      SortedSet<String> discarded,
      SortedMap<String, String> files,
      TraceCoverage coverage,
      String networkExcusedBecause,
      SortedSet<String> rules) {
    public static final Effects NONE =
        new Effects(
            null,
            null,
            List.of(),
            new TreeSet<>(),
            new TreeMap<>(),
            false,
            "",
            "",
            List.of(),
            new TreeSet<>(),
            new TreeMap<>(),
            TraceCoverage.unobserved("the command did not run"),
            "",
            new TreeSet<>());
  }

  /**
   * One visible variable. Only one that can be keyed has a digest, and only a harmless one a value.
   *
   * @param keyedBecause the evidence, if it is keyed only on that; else empty
   */
  public record VariableUse(
      String name,
      Source source,
      Evidence evidence,
      Role role,
      @Nullable Digest digest,
      @Nullable String value,
      String keyedBecause) {
    /** Whether its value is part of the key if it was consumed. */
    public boolean counts() {
      return role == Role.KEYED || !keyedBecause.isEmpty();
    }

    public boolean consumed() {
      return evidence != Evidence.UNREAD;
    }
  }

  /** A manifest that a receipt has left in place still has the times of an earlier build. */
  public Manifest withTimes(long millis, long saved) {
    return new Manifest(
        step,
        outcome,
        reasons,
        millis,
        saved,
        error,
        notCachedBecause,
        recheck,
        definition,
        effects);
  }

  public static Manifest skipped(StepId id) {
    return new Manifest(
        id.qualified(), Outcome.SKIPPED, List.of(), 0, 0, "", "", null, null, Effects.NONE);
  }

  public static Manifest failed(StepId id, String error) {
    return new Manifest(
        id.qualified(), Outcome.FAILED, List.of(), 0, 0, error, "", null, null, Effects.NONE);
  }

  /**
   * Whether the step has ended, and its key is still being worked out. It stays so if the build is
   * killed then.
   */
  public boolean isUnfinished() {
    return outcome == Outcome.EXECUTED && effects.key() == null;
  }

  /** The console's line: the outcome, the time, and the reason unless it was a hit. */
  public String summary() {
    String time = outcome == Outcome.SKIPPED ? "" : " in " + Words.duration(durationMillis);
    return Words.label(outcome)
        + time
        + (reasons.isEmpty() || outcome == Outcome.FROM_CACHE || outcome == Outcome.FROM_REMOTE
            ? ""
            : " (" + Reason.summarize(reasons) + ")");
  }
}
