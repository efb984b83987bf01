package dev.buildsandbox.core.manifest;

import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.cache.KeyedResult;
import dev.buildsandbox.core.cache.StoredResult;
import dev.buildsandbox.core.key.Reason;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.step.StepId;
import java.io.IOException;
import java.util.List;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A manifest in the making, which has as much as is known when a step ends or fails. */
public final class ManifestBuilder {
  private final StepId id;
  private final long start = System.nanoTime();
  private List<Reason> reasons = List.of();
  private @Nullable StepDescription description;
  private String isolation = "";
  private Manifest.Effects effects = Manifest.Effects.NONE;
  private long millis = -1;
  private long originalMillis;
  private String notCachedBecause = "";
  private Manifest.@Nullable Rechecked recheck;

  public ManifestBuilder(StepId id) {
    this.id = id;
  }

  public void described(StepDescription step, String placement, List<Reason> why) {
    description = step;
    isolation = placement;
    reasons = why;
  }

  public void explained(List<Reason> why) {
    reasons = why;
  }

  public void rechecked(Manifest.Rechecked comparison) {
    recheck = comparison;
  }

  public void notCached(String why) {
    notCachedBecause = why;
  }

  /** Notes that a receipt holds, so that the manifest which is there stays. */
  public void confirmedByReceipt(long millisOfRun) {
    originalMillis = millisOfRun;
  }

  public void ran(RunRecord run) throws IOException {
    effects = requireNonNull(description).of(run);
  }

  public void produced(KeyedResult stored) throws IOException {
    effects = requireNonNull(description).of(stored.key(), stored.state(), stored.result());
  }

  /** Takes a run whose result is still to be stored. */
  public void delivered(RunRecord run, StoredResult result) throws IOException {
    effects = requireNonNull(description).ofDelivered(run, result);
  }

  public void reused(KeyedResult stored) throws IOException {
    produced(stored);
    isolation = stored.result().isolation();
    originalMillis = stored.result().durationMillis();
  }

  public List<Reason> reasons() {
    return reasons;
  }

  public Manifest.Effects effects() {
    return effects;
  }

  /** The error is empty unless it has failed. The step's time ends with the first call. */
  public Manifest finish(Outcome outcome, String error) {
    if (millis < 0) {
      millis = (System.nanoTime() - start) / 1_000_000;
    }
    return new Manifest(
        id.qualified(),
        outcome,
        reasons,
        millis,
        Math.max(0, originalMillis - millis),
        error,
        notCachedBecause,
        recheck,
        description == null
            ? null
            : description.definition(
                isolation, effects.key() == null ? new TreeMap<>() : effects.files()),
        effects);
  }
}
