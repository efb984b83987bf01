package dev.buildsandbox.core.recording;

import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.cache.Exemptions;
import dev.buildsandbox.core.cache.ReplayConditions;
import dev.buildsandbox.core.cache.StoredResult;
import dev.buildsandbox.core.editor.OutputTree;
import dev.buildsandbox.core.env.Secrets;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.key.Dependency;
import dev.buildsandbox.core.key.Keys;
import dev.buildsandbox.core.key.NotCached;
import dev.buildsandbox.core.key.ObservedState;
import dev.buildsandbox.core.key.Reason;
import dev.buildsandbox.core.key.ReasonCollector;
import dev.buildsandbox.core.ownership.FileEffects;
import dev.buildsandbox.core.trace.Exit;
import dev.buildsandbox.core.trace.TraceCoverage;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * All that is known of one run, wherever it took place. Nothing of it is in the workspace or a
 * cache yet.
 *
 * @param state what it depended on, as it found that
 * @param notCached why its result must not be used again
 * @param changedMeanwhile what somebody else changed while it ran, which has the same effect
 * @param unrestorable why its result can be up to date, but must not go into a cache
 * @param error names the cause and the fix, if it failed
 * @param log its output for a replay, as a file entry without a path
 * @param contents gives the log and the outputs, for as long as its sandbox is there
 * @param wasReused whether a remote executor had the result already
 * @param rest gives the whole record, if this one still lacks a part of what the run depended on
 */
public record RunRecord(
    Exit exit,
    ObservedState state,
    TraceCoverage coverage,
    FileEffects produced,
    ReplayConditions conditions,
    Exemptions exemptions,
    Optional<NotCached> notCached,
    List<Reason> changedMeanwhile,
    Optional<NotCached> unrestorable,
    Optional<String> error,
    Entry log,
    OutputTree.Contents contents,
    boolean wasReused,
    Optional<Search<RunRecord>> rest) {

  /**
   * What is still to be found out about a run. It may go on beside later steps, and so trusts no
   * file that those could change unnoticed.
   */
  public interface Search<T> {
    /** The function tells where the content of an output is. */
    T complete(Function<Entry, Path> outputs) throws IOException;
  }

  /**
   * Whether it failed or ran out of time. A run that somebody stopped says nothing about the step.
   */
  public boolean hasFailedByItself() {
    return error.isPresent() && (exit.exitCode() != null || exit.timedOut());
  }

  /** Why its result must not be used again. Empty if it may. */
  public List<Reason> reasonsAgainstReuse(Secrets secrets) {
    return Stream.concat(notCached.map(NotCached::asReason).stream(), changedMeanwhile.stream())
        .map(against -> new Reason(against.kind(), secrets.mask(against.name())))
        .toList();
  }

  /** The doubts in one sentence. */
  public Optional<String> whyNotKept(Secrets secrets) {
    return notCached
        .map(NotCached::describe)
        .or(
            () ->
                changedMeanwhile.isEmpty()
                    ? Optional.empty()
                    : Optional.of(Reason.summarize(changedMeanwhile) + " during the run"))
        .map(secrets::mask);
  }

  /** Makes what the cache stores of a run that has succeeded at this level. */
  public StoredResult toResult(String isolation) {
    return new StoredResult(
        requireNonNull(exit.exitCode()),
        exit.durationMillis(),
        isolation,
        log,
        exit.ledger().usage(),
        produced,
        coverage,
        conditions,
        exemptions);
  }

  /**
   * Begins the record of a run that nobody watched, and that may therefore have read every
   * variable.
   */
  public static Builder unobserved(Keys keys, Exit exit) throws IOException {
    return new Builder(exit)
        .dependOn(
            keys.world().stateOf(Dependency.Section.VARIABLE, keys.fingerprint().variables()));
  }

  /** Gathers what is found out about a run that has ended. */
  public static final class Builder {
    private final Exit exit;
    private final ObservedState state = ObservedState.empty();
    private final ReasonCollector changedMeanwhile = new ReasonCollector();
    private final SortedMap<String, String> keyedBecause = new TreeMap<>();
    private final SortedMap<String, String> outline = new TreeMap<>();
    private final SortedSet<String> rules = new TreeSet<>();
    private Optional<String> networkExcuse = Optional.empty();
    private TraceCoverage coverage;
    private FileEffects produced = FileEffects.NOTHING;
    private ReplayConditions conditions = ReplayConditions.NONE;
    private Optional<NotCached> notCached = Optional.empty();
    private Optional<NotCached> unrestorable = Optional.empty();
    private Optional<String> error = Optional.empty();
    private Entry log = StoredResult.logEntry(Digest.of(new byte[0]), 0);
    private OutputTree.Contents contents = (entry, target) -> Files.createFile(target);
    private boolean wasReused;
    private Optional<Search<Builder>> rest = Optional.empty();

    public Builder(Exit exit) {
      this.exit = exit;
      this.coverage = new TraceCoverage(exit.trace().gap(), new TreeSet<>());
    }

    public Exit exit() {
      return exit;
    }

    public ObservedState state() {
      return state;
    }

    public FileEffects produced() {
      return produced;
    }

    /** Takes what somebody else changed during the run. */
    public ReasonCollector changedMeanwhile() {
      return changedMeanwhile;
    }

    /** Whether nothing so far rules out using the result again. */
    public boolean isReusable() {
      return exit.failure().isEmpty() && notCached.isEmpty() && changedMeanwhile.isEmpty();
    }

    public Builder dependOn(ObservedState more) {
      state.addAll(more);
      return this;
    }

    public Builder coverage(TraceCoverage seen) {
      coverage = seen;
      return this;
    }

    public Builder produce(FileEffects effects) {
      produced = effects;
      return this;
    }

    public Builder require(ReplayConditions needed) {
      conditions = needed;
      return this;
    }

    /** Takes the evidence for each per-run variable that counts. */
    public Builder keyedBecause(Map<String, String> evidence) {
      keyedBecause.putAll(evidence);
      return this;
    }

    public Builder outline(Map<String, String> parts) {
      outline.putAll(parts);
      return this;
    }

    public Builder reliedOn(Set<String> names) {
      rules.addAll(names);
      return this;
    }

    public Builder excuseNetwork(String why) {
      networkExcuse = Optional.of(why);
      return this;
    }

    /** The user is told the cause that is given last. */
    public Builder notCached(NotCached cause) {
      notCached = Optional.of(cause);
      return this;
    }

    public Builder unrestorable(NotCached cause) {
      unrestorable = Optional.of(cause);
      return this;
    }

    public Builder fail(String causeAndFix) {
      error = Optional.of(causeAndFix);
      return this;
    }

    public Builder log(Entry output) {
      log = output;
      return this;
    }

    public Builder contents(OutputTree.Contents source) {
      contents = source;
      return this;
    }

    public Builder reused(boolean byExecutor) {
      wasReused = byExecutor;
      return this;
    }

    public Builder later(Search<Builder> search) {
      rest = Optional.of(search);
      return this;
    }

    private RunRecord completedBy(Search<Builder> search, Function<Entry, Path> outputs) {
      rest = Optional.empty();
      try {
        return search.complete(outputs).build();
      } catch (IOException | UncheckedIOException e) {
        return notCached(new NotCached.UnreadableTrace(SandboxException.describe(e))).build();
      }
    }

    public RunRecord build() {
      return new RunRecord(
          exit,
          new ObservedState(new TreeMap<>(state.states())),
          coverage,
          produced,
          conditions,
          new Exemptions(keyedBecause, networkExcuse, rules, outline),
          notCached,
          changedMeanwhile.reasons(),
          unrestorable,
          error,
          log,
          contents,
          wasReused,
          rest.map(search -> outputs -> completedBy(search, outputs)));
    }
  }
}
