package dev.buildsandbox.core.recording;

import dev.buildsandbox.core.isolation.Sandbox;
import dev.buildsandbox.core.key.KeyRules;
import dev.buildsandbox.core.key.World;
import dev.buildsandbox.core.resolve.Resolution;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.trace.Exit;
import dev.buildsandbox.core.trace.VariableUsage;

/** What an {@link Inference} may look at, for a run that has just ended. */
public record RuleContext(
    Resolution resolved,
    World world,
    Sandbox sandbox,
    PathNames names,
    UsedFiles usedFiles,
    Exit exit) {
  public Layout layout() {
    return resolved.layout();
  }

  public VariableUsage variables() {
    return exit.ledger().usage();
  }

  public KeyRules rules() {
    return world.files().rules();
  }
}
