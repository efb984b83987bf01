package dev.buildsandbox.core.key;

import dev.buildsandbox.core.base.Platform;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.isolation.Machine;
import dev.buildsandbox.core.resolve.OfferedPrograms;
import dev.buildsandbox.core.resolve.Placement;
import dev.buildsandbox.core.resolve.Resolution;
import java.io.IOException;
import java.util.Collection;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * Makes a step's keys. A key has two steps: the fingerprint, which is known before the run, and the
 * present state of what a run was observed to use.
 *
 * @param beforeRun the states that have been read so far in order to find a result
 */
public record Keys(Fingerprint fingerprint, World world, ObservedState beforeRun) {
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
        key.build(resolved.inputs().keyed(), tools, resolved.environment().keyedNames()),
        world,
        ObservedState.empty());
  }

  public KeyRules rules() {
    return world.files().rules();
  }

  /**
   * Today's values of what an earlier run depended on. Each is read once, and so may be from before
   * the step ran.
   */
  public ObservedState stateOf(Collection<Dependency> dependencies) throws IOException {
    return stateOf(dependencies, ObservedState.empty());
  }

  /** The same, with some of it assumed to be otherwise. */
  public ObservedState stateOf(Collection<Dependency> dependencies, ObservedState assumed)
      throws IOException {
    ObservedState state = ObservedState.empty();
    for (Dependency dependency : dependencies) {
      State seen = assumed.states().get(dependency);
      seen = seen != null ? seen : beforeRun.states().get(dependency);
      if (seen == null) {
        seen = dependency.stateIn(world);
        beforeRun.states().put(dependency, seen);
      }
      state.states().put(dependency, seen);
    }
    return state;
  }
}
