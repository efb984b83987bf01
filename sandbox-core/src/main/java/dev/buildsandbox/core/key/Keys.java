package dev.buildsandbox.core.key;

import dev.buildsandbox.core.base.Platform;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.isolation.Machine;
import dev.buildsandbox.core.isolation.SandboxDirectory;
import dev.buildsandbox.core.resolve.HostFiles;
import dev.buildsandbox.core.resolve.OfferedPrograms;
import dev.buildsandbox.core.resolve.Placement;
import dev.buildsandbox.core.resolve.Resolution;
import java.io.IOException;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * Makes an action's keys. A key has two steps: the fingerprint, which is known before the run, and
 * the present state of what a run was observed to use.
 */
public record Keys(Fingerprint fingerprint, World world) {
  public static Keys of(
      Resolution resolved,
      Settings settings,
      HostFiles files,
      FileStates states,
      SandboxDirectory directory,
      Machine machine)
      throws IOException {
    SortedMap<String, String> tools = new TreeMap<>();
    if (resolved.whyNotCached().isEmpty()
        && resolved.placement() instanceof Placement.OnHost
        && !resolved.watchesFiles()
        && (settings.flag(Setting.OBSERVE) || !Platform.HERE.isLinux())
        && machine.problemWithObserver().isPresent()) {
      tools.putAll(OfferedPrograms.digests(resolved));
    }
    tools.putAll(files.digests(resolved.tools().onHost()));
    return new Keys(
        new Fingerprint(
            KeyedSettings.ofCommand(resolved.action(), resolved.program()),
            KeyedSettings.of(
                resolved.action(),
                resolved.placement(),
                resolved.environment(),
                settings,
                resolved.watchesFiles()),
            Fingerprint.ofInputs(resolved.inputs().keyed()),
            tools,
            resolved.environment().keyedNames()),
        new World(
            resolved.environment(),
            files,
            states,
            RelocatableRoots.of(resolved, directory),
            PathSearches.of(resolved),
            new LocalPorts(),
            resolved.mode().testJvm()));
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
