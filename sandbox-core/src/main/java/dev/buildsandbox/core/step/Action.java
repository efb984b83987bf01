package dev.buildsandbox.core.step;

import dev.buildsandbox.core.base.Hasher;
import dev.buildsandbox.core.env.EnvironmentSpec;
import dev.buildsandbox.core.env.Settings;
import java.nio.file.Path;

/** One configured step of a build: where it is, what it is asked to do, and what it declares. */
public record Action(
    ActionId id,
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

  public static String slotOf(ActionId id, Layout layout) {
    return Hasher.nameFor(
        "slot", layout.module().toString(), layout.workspace().toString(), id.execution());
  }

  public Path manifest() {
    return id.manifestIn(layout.buildDirectory());
  }

  /** Adds what {@code sandbox.network} says of this step to what {@code <network>} says. */
  public Action withNetworkIfListed(Settings settings) {
    String excused = NetworkExcuse.of(confinement).widenedBy(settings, id).text();
    return excused.isEmpty() ? this : with(confinement.with(Option.NETWORK, excused));
  }

  public Action with(ActionId other) {
    return new Action(other, layout, invocation, declarations, environment, confinement);
  }

  public Action with(Declarations other) {
    return new Action(id, layout, invocation, other, environment, confinement);
  }

  public Action with(Confinement other) {
    return new Action(id, layout, invocation, declarations, environment, other);
  }

  public Action with(EnvironmentSpec other) {
    return new Action(id, layout, invocation, declarations, other, confinement);
  }
}
