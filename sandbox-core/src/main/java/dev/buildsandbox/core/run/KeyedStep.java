package dev.buildsandbox.core.run;

import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.cache.RunMemory;
import dev.buildsandbox.core.env.Secrets;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.key.Keys;
import dev.buildsandbox.core.key.World;
import dev.buildsandbox.core.ownership.OutputClaims;
import dev.buildsandbox.core.resolve.Resolution;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.step.Step;

/**
 * A step in one build, resolved and keyed.
 *
 * @param reporter masks the step's secrets
 */
public record KeyedStep(
    Resolution resolved,
    Keys keys,
    RunMemory memory,
    OutputClaims claims,
    Settings settings,
    Remedies remedies,
    Reporter reporter) {
  public Step step() {
    return resolved.step();
  }

  public Layout layout() {
    return resolved.layout();
  }

  public Secrets secrets() {
    return resolved.secrets();
  }

  public World world() {
    return keys.world();
  }
}
