package dev.buildsandbox.core.step;

import dev.buildsandbox.core.base.Hasher;
import dev.buildsandbox.core.env.EnvironmentSpec;
import dev.buildsandbox.core.env.Settings;
import java.nio.file.Path;
import java.util.Optional;

/** One configured run of a command. */
public record Action(
    ActionId id,
    Layout layout,
    Command command,
    Mode mode,
    Declarations declarations,
    EnvironmentSpec environment,
    Confinement confinement) {
  public Action {
    mode.check(layout, command, confinement);
  }

  /** Whether its results can be kept, where all that it uses can be seen. */
  public boolean isCacheable() {
    return mode.whyNotCached(Optional.empty()).isEmpty();
  }

  public String wayOut() {
    return mode.wayOut(id);
  }

  public boolean staysInBuildDirectory() {
    for (Output output : declarations.outputs()) {
      if (!layout.isInBuildDirectory(output.path())) {
        return false;
      }
    }
    return true;
  }

  /** Names this action of this checkout among all on the machine. */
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

  /** The setting says of a step without declarations what {@code <network>} would. */
  public Action withNetworkIfListed(Settings settings) {
    String excused =
        mode.isPortableInPlace()
            ? NetworkExcuse.of(confinement).widenedBy(settings, id).text()
            : "";
    return excused.isEmpty() ? this : with(confinement.with(Option.NETWORK, excused));
  }

  public Action with(ActionId other) {
    return new Action(other, layout, command, mode, declarations, environment, confinement);
  }

  public Action with(Declarations other) {
    return new Action(id, layout, command, mode, other, environment, confinement);
  }

  public Action with(Confinement other) {
    return new Action(id, layout, command, mode, declarations, environment, other);
  }

  public Action with(EnvironmentSpec other) {
    return new Action(id, layout, command, mode, declarations, other, confinement);
  }
}
