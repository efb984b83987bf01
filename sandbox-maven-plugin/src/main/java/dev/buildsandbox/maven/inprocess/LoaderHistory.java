package dev.buildsandbox.maven.inprocess;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.engine.EndedStep;
import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.manifest.Outcome;
import dev.buildsandbox.core.step.StepId;
import dev.buildsandbox.core.thread.CallRun;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;

/**
 * What has run in one plugin's class loader in this build. A static field there may hold what an
 * earlier execution read, so a later one depends on those. Thread-safe.
 */
final class LoaderHistory {
  private final SortedMap<String, String> results = new TreeMap<>();
  private final List<String> ran = new ArrayList<>();
  private final Set<Turn> running = new HashSet<>();
  private final Queue<EndedStep> unfinished = new ConcurrentLinkedQueue<>();
  private Optional<String> unknown;

  private LoaderHistory(Optional<String> unknown) {
    this.unknown = unknown;
  }

  static LoaderHistory of(RunningMojo mojo, boolean isFromFormerBuild) {
    return mojo.module()
        .state()
        .shared(LoaderHistory.class, new ConcurrentHashMap<ClassLoader, LoaderHistory>())
        .computeIfAbsent(
            mojo.loader(),
            loader ->
                new LoaderHistory(
                    isFromFormerBuild
                        ? Optional.of(
                            "its plugin was loaded before this build began, as in a daemon, and may remember what it has read")
                        : Optional.empty()));
  }

  synchronized void noteUnobserved(StepId step) {
    unknown =
        unknown.or(
            () ->
                Optional.of(
                    "its plugin may remember what it read in "
                        + step.shortName()
                        + ", which has no stored result"));
  }

  /** It waits for the keys of the executions before it. */
  Turn next(StepId step) {
    for (EndedStep earlier : unfinished) {
      earlier.finish();
    }
    synchronized (this) {
      return new Turn(step);
    }
  }

  /** One execution's place in the history. */
  final class Turn implements CallRun.Listener {
    private final StepId step;
    private final SortedMap<String, String> earlier = new TreeMap<>(results);
    private final List<String> ranBefore = List.copyOf(ran);
    private boolean hasRun;
    private boolean hasOverlapped;

    private Turn(StepId step) {
      this.step = step;
    }

    SortedMap<String, String> earlierResults() {
      return earlier;
    }

    Collection<String> ranBefore() {
      return ranBefore;
    }

    /** The Mojo is about to run for real. */
    void begin() {
      synchronized (LoaderHistory.this) {
        hasRun = true;
        running.add(this);
        hasOverlapped = ran.size() > ranBefore.size();
        if (running.size() > 1) {
          running.forEach(turn -> turn.hasOverlapped = true);
        }
      }
    }

    @Override
    public Optional<String> disturbance() {
      synchronized (LoaderHistory.this) {
        return hasOverlapped
            ? Optional.of(
                "its plugin ran in another module at the same time, and the two may share what they read")
            : unknown;
      }
    }

    @Override
    public void passedOver(String why) {
      synchronized (LoaderHistory.this) {
        running.remove(this);
        noteUnobserved(step);
      }
    }

    @Override
    public void ended(EndedStep ended) {
      unfinished.add(ended);
      ended.whenFinished(
          manifest -> {
            finished(manifest);
            unfinished.remove(ended);
          });
    }

    private void finished(Manifest manifest) {
      synchronized (LoaderHistory.this) {
        running.remove(this);
        Digest key = manifest.effects().key();
        if (key == null
            || manifest.outcome() == Outcome.FAILED
            || !manifest.notCachedBecause().isEmpty()) {
          noteUnobserved(step);
          return;
        }
        results.merge(step.qualified(), key.hex(), String::concat);
        if (hasRun) {
          ran.add(step.qualified());
        }
      }
    }
  }
}
