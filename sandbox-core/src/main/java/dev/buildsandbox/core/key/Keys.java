package dev.buildsandbox.core.key;

import dev.buildsandbox.core.base.Platform;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.isolation.Machine;
import dev.buildsandbox.core.resolve.OfferedPrograms;
import dev.buildsandbox.core.resolve.Placement;
import dev.buildsandbox.core.resolve.Resolution;
import java.io.IOException;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * Makes a step's keys. A key has two steps: the fingerprint, which is known before the run, and the
 * present state of what a run was observed to use.
 */
public record Keys(Fingerprint fingerprint, World world) {
  /** Completes the fingerprint with the inputs, the tools and the names of the variables. */
  public static Keys of(
      Fingerprint.Builder key, Resolution resolved, World world, Settings settings, Machine machine)
      throws IOException {
    world.files().rules().addTo(key);
    SortedMap<String, String> tools = new TreeMap<>();
    if (resolved.isCacheable()
        && resolved.placement() instanceof Placement.OnHost
        && !resolved.watchesFiles()
        && (settings.flag(Setting.OBSERVE) || !Platform.HERE.isLinux())
        && machine.problemWithObserver().isPresent()) {
      tools.putAll(OfferedPrograms.digests(resolved));
    }
    tools.putAll(world.host().digests(resolved.tools().onHost()));
    return new Keys(
        key.build(resolved.inputs().keyed(), tools, resolved.environment().keyedNames()), world);
  }

  public KeyRules rules() {
    return world.files().rules();
  }

  /** Today's values of what an earlier run depended on. It adds to the known ones. */
  public ObservedState stateOf(Observation observation, ObservedState known) throws IOException {
    ObservedState state = ObservedState.empty();
    for (Dependency dependency : observation.dependencies()) {
      State seen = known.states().get(dependency);
      state.states().put(dependency, seen == null ? dependency.stateIn(world) : seen);
    }
    known.addAll(state);
    return state;
  }
}
