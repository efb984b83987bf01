package dev.buildsandbox.core.replay;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.FAILED;
import static dev.buildsandbox.core.manifest.Outcome.FROM_CACHE;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;

import dev.buildsandbox.core.manifest.Outcome;
import java.nio.file.attribute.FileTime;
import java.util.HashSet;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;

/** Knows of one step, from whole trees alone, some of the builds in which it must not run. */
final class HitOracle {
  /** All that the script could go by, but for times. */
  private record World(NavigableMap<String, String> files, String variable) {}

  private final RandomScript script;
  private final Set<World> stored = new HashSet<>();
  private World left;
  private Map<String, FileTime> leftTimes;
  private boolean isSettled;
  private boolean isContradicted;

  HitOracle(RandomScript script) {
    this.script = script;
  }

  /** Empty if it may run. */
  Set<Outcome> demands(TreeState before, String variable) {
    World world = worldOf(before, variable);
    if (isContradicted || left == null) {
      return Set.of();
    }
    if (isSettled
        && world.equals(left)
        && (!script.goesByTimes() || before.times().equals(leftTimes))) {
      return Set.of(UP_TO_DATE);
    }
    boolean isClean =
        script.staysInTarget()
            && script.outputs().stream().noneMatch(world.files::containsKey)
            && script.outputs().stream()
                .anyMatch(name -> left.files.getOrDefault(name, "").contains(" "));
    return stored.contains(world) && (isClean || !script.goesByTimes())
        ? Set.of(UP_TO_DATE, FROM_CACHE)
        : Set.of();
  }

  void note(
      TreeState before, TreeState after, String variable, Outcome outcome, boolean wasForced) {
    if (outcome == FAILED) {
      isContradicted |= wasForced;
      return;
    }
    World found = worldOf(before, variable);
    isContradicted = false;
    left = worldOf(after, variable);
    leftTimes = after.times();
    // A script that looks at a link and replaces it will find something else next time.
    boolean metLink =
        script.outputs().stream()
            .anyMatch(name -> found.files.getOrDefault(name, "").startsWith("->"));
    isSettled =
        (script.settles() && !metLink)
            || outcome == UP_TO_DATE
            || (outcome == EXECUTED && found.equals(left));
    if (outcome == EXECUTED && !script.hidesFinds()) {
      // A later result takes the place of one with the same key, which holds no outputs that were
      // only overwritten.
      stored.removeIf(other -> withoutOutputs(other).equals(withoutOutputs(found)));
      stored.add(found);
    }
  }

  private World withoutOutputs(World world) {
    NavigableMap<String, String> files = new TreeMap<>(world.files);
    files
        .keySet()
        .removeIf(name -> !RandomScript.SOURCES.contains(name) || !script.text().contains(name));
    return new World(files, "");
  }

  private World worldOf(TreeState tree, String variable) {
    NavigableMap<String, String> files = new TreeMap<>(tree.contents());
    files.computeIfPresent("unrelated", (name, content) -> "");
    return new World(files, script.text().contains("$A") ? variable : "");
  }
}
