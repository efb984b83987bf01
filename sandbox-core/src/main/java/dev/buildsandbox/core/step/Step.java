package dev.buildsandbox.core.step;

import dev.buildsandbox.core.base.Hasher;
import dev.buildsandbox.core.env.EnvironmentSpec;
import dev.buildsandbox.core.env.Settings;
import java.nio.file.Path;

/** One configured step of a build: where it is, what it is asked to do, and what it declares. */
public record Step(
    StepId id,
    Layout layout,
    Invocation invocation,
    Declarations declarations,
    EnvironmentSpec environment,
    Confinement confinement) {
  public boolean staysInBuildDirectory() {
    for (Output output : declarations.outputs()) {
      if (!layout.isInBuildDirectory(output.path())) {
        return false;
      }
    }
    return true;
  }

  /** Names this step of this checkout among all on the machine. */
  public String slot() {
    return slotOf(id, layout);
  }

  public static String slotOf(StepId id, Layout layout) {
    return Hasher.nameFor(
        "slot", layout.module().toString(), layout.workspace().toString(), id.execution());
  }

  public Path manifest() {
    return id.manifestIn(layout.buildDirectory());
  }

  /** Adds what {@code sandbox.network} says of this step to what {@code <network>} says. */
  public Step withNetworkIfListed(Settings settings) {
    String excused = NetworkExcuse.of(confinement).widenedBy(settings, id).text();
    return excused.isEmpty() ? this : with(confinement.with(Option.NETWORK, excused));
  }

  public Step with(StepId other) {
    return new Step(other, layout, invocation, declarations, environment, confinement);
  }

  public Step with(Declarations other) {
    return new Step(id, layout, invocation, other, environment, confinement);
  }

  public Step with(Confinement other) {
    return new Step(id, layout, invocation, declarations, environment, other);
  }

  public Step with(EnvironmentSpec other) {
    return new Step(id, layout, invocation, declarations, other, confinement);
  }
}
