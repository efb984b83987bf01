package dev.buildsandbox.core.observed;

import dev.buildsandbox.core.cache.Freshness;
import dev.buildsandbox.core.cache.KeyedResult;
import dev.buildsandbox.core.cache.LastRun;
import dev.buildsandbox.core.cache.RunMemory;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.files.RelativePaths;
import dev.buildsandbox.core.key.Dependency;
import dev.buildsandbox.core.key.FileDependency;
import dev.buildsandbox.core.key.FileState;
import dev.buildsandbox.core.key.FileStates;
import dev.buildsandbox.core.key.Keys;
import dev.buildsandbox.core.key.ObservedState;
import dev.buildsandbox.core.key.Reason;
import dev.buildsandbox.core.key.ReasonCollector;
import dev.buildsandbox.core.key.State;
import dev.buildsandbox.core.replay.ObservedFiles;
import dev.buildsandbox.core.run.KeyedStep;
import java.io.IOException;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;

/** Compares the workspace with how the last run of a step without declarations left it. */
final class ObservedCheck {
  private final KeyedStep keyed;
  private final RunMemory memory;
  private final Keys keys;
  private final ObservedFiles workspaceFiles;

  private final ReasonCollector differences = new ReasonCollector();

  /** Whether something that the last run made or used is gone, as after a clean. */
  private boolean hasLosses;

  ObservedCheck(KeyedStep keyed, ObservedFiles workspaceFiles) {
    this.keyed = keyed;
    this.memory = keyed.memory();
    this.keys = keyed.keys();
    this.workspaceFiles = workspaceFiles;
  }

  Freshness check() throws IOException {
    LastRun last = memory.lastRun().orElse(null);
    if (last == null) {
      return new Freshness.Stale(memory.explain(differences));
    }
    ObservedState left = leftBy(last);
    ObservedState now = keys.stateOf(left.states().keySet());
    boolean isSame =
        last.reasonsAgainstReuse().isEmpty()
            && last.fingerprint().digest().equals(keys.fingerprint().digest());
    Iterator<State> leftStates = left.states().values().iterator();
    ObservedState changed = ObservedState.empty();
    for (Map.Entry<Dependency, State> present : now.states().entrySet()) {
      State expected = leftStates.next();
      if (!expected.sameAs(present.getValue())
          && present.getKey() instanceof FileDependency.PathState path
          && FileStates.isInWorkspace(path.name())) {
        hasLosses |= present.getValue().isAbsent();
        if (expected.isAbsent()
            && workspaceFiles.holdsOnlyPluginFiles(
                workspaceFiles.layout().fromPortableName(path.name()))) {
          present.setValue(expected);
        }
      }
      if (!expected.sameAs(present.getValue())) {
        isSame = false;
        changed.states().put(present.getKey(), present.getValue());
      }
    }
    if (!isSame) {
      last.addChanges(keys.fingerprint(), left, changed, differences);
      differences.nameAdditions(left, workspaceFiles);
    }
    addOutputs(last);
    boolean wasTouched = !hasLosses && addTimes(last, now, left);
    Optional<String> unsettled = last.result().conditions().unsettled();
    if (isSame && differences.isEmpty()) {
      if (unsettled.isEmpty() && !workspaceFiles.rules().trustOwnResults()) {
        unsettled = firstLeftOver(last);
      }
      if (unsettled.isEmpty()) {
        // Only a hit from a cache appends again.
        unsettled =
            last.result().produced().appended().stream()
                .findFirst()
                .map(log -> "it appended to " + log.path());
      }
      if (unsettled.isEmpty()) {
        return new Freshness.Fresh(
            new KeyedResult(last.key(), last.state(), last.result()),
            () -> keyed.claims().takeOver(keyed.step(), last.result().outputs()));
      }
      differences.add(Reason.Kind.UNSETTLED, unsettled.get());
    }
    List<Reason> reasons = memory.explain(differences);
    return wasTouched ? new Freshness.MustRun(reasons) : new Freshness.Stale(reasons, hasLosses);
  }

  /** Something that the run depended on, and did not leave as it had found it. */
  private Optional<String> firstLeftOver(LastRun last) throws IOException {
    SortedSet<Dependency> touched = new TreeSet<>(last.finalState().files().keySet());
    last.result()
        .outputs()
        .forEach(output -> touched.add(FileDependency.PathState.inWorkspace(output.path())));
    for (Dependency dependency : touched) {
      State found = last.state().states().get(dependency);
      if (found != null && !found.sameAs(dependency.stateIn(keys.world()))) {
        return Optional.of("it changed " + dependency.name() + ", which it had looked at");
      }
    }
    return Optional.empty();
  }

  /** All that the run depended on, as it left it. Its outputs are compared apart. */
  private ObservedState leftBy(LastRun last) {
    SortedMap<Dependency, State> files = new TreeMap<>(last.state().states());
    files.putAll(last.finalState().files());
    for (Entry output : last.result().outputs()) {
      files.remove(FileDependency.PathState.inWorkspace(output.path()));
    }
    return new ObservedState(files);
  }

  /** A directory that is gone is one reason, however many files it had. */
  private void addOutputs(LastRun last) {
    Set<String> gone = new HashSet<>();
    for (Entry output : last.result().outputs()) {
      if (RelativePaths.isBelowAny(output.path(), gone)) {
        continue;
      }
      FileState now =
          keys.world().files().at(FileDependency.PathState.inWorkspace(output.path()).name());
      if (now.sameAs(FileState.of(output)) || isSameLink(output, now)) {
        continue;
      }
      differences.add(Reason.Kind.OUTPUT_CHANGED, output.path());
      if (now.type() == FileState.Type.ABSENT) {
        hasLosses = true;
        gone.add(output.path());
      }
    }
  }

  private static boolean isSameLink(Entry output, FileState now) {
    return now.type() == FileState.Type.LINK
        && output.hasContentOf(Entry.link(output.path(), now.value()));
  }

  /** Returns whether a file has a new time and nothing else that is new. */
  private boolean addTimes(LastRun last, ObservedState now, ObservedState left) throws IOException {
    boolean wasTouched = false;
    for (Map.Entry<String, String> time : last.finalState().times().entrySet()) {
      Dependency key = FileDependency.PathState.inWorkspace(time.getKey());
      if (!time.getValue().equals(FinalStates.timeOf(time.getKey(), workspaceFiles))
          && isUnchanged(key, now, left)) {
        differences.add(Reason.Kind.TIME_CHANGED, time.getKey());
        wasTouched = true;
      }
    }
    return wasTouched;
  }

  private static boolean isUnchanged(Dependency key, ObservedState now, ObservedState left) {
    State present = now.states().get(key);
    return present == null || present.sameAs(left.states().get(key));
  }
}
