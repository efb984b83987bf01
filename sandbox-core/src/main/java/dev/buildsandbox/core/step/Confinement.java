package dev.buildsandbox.core.step;

import dev.buildsandbox.core.base.SandboxException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a step asks of its sandbox.
 *
 * @param levels the levels that it accepts; empty for any
 * @param stagings likewise
 * @param options those that are not at their defaults
 */
public record Confinement(
    Set<Level> levels,
    Set<Staging> stagings,
    List<Path> writable,
    List<Path> masked,
    List<Path> devices,
    Map<Option, String> options,
    @Nullable ImageSpec image) {
  public static final Confinement DEFAULT =
      new Confinement(Set.of(), Set.of(), List.of(), List.of(), List.of(), Map.of(), null);

  public Confinement {

    for (Path device : devices) {
      if (!device.startsWith("/dev") || device.getNameCount() < 2) {
        throw new SandboxException(
            "the device "
                + device
                + " is not below /dev. Write it like <device>/dev/fuse</device>.");
      }
    }
  }

  /** The parameter that only a namespace can honour, if one is set. */
  public @Nullable String namespaceParameter() {
    return rootParameter() == null ? firstThatNeeds(Option.Need.REAL_PATHS) : rootParameter();
  }

  /**
   * The parameter that needs a root of its own, for which running in place is no substitute. Null
   * if none is set.
   */
  private @Nullable String rootParameter() {
    return image != null ? "<image>" : firstThatNeeds(Option.Need.OWN_ROOT);
  }

  private @Nullable String firstThatNeeds(Option.Need need) {
    for (Option option : Option.values()) {
      if (option.need == need && has(option)) {
        return option.element;
      }
    }
    return null;
  }

  public boolean has(Option option) {
    return options.containsKey(option);
  }

  /** What the options add to the key. */
  public Map<String, String> keyedSettings() {
    Map<String, String> settings = new HashMap<>();
    for (Map.Entry<Option, String> option : options.entrySet()) {
      settings.put(option.getKey().setting, option.getValue());
    }
    settings.remove("");
    if (has(Option.UID) || has(Option.GID)) {
      settings.put("ids", idOf(Option.UID) + ":" + idOf(Option.GID));
    }
    return settings;
  }

  /** The levels that are accepted and can honour the other parameters. */
  public Set<Level> usableLevels() {
    Set<Level> usable = levels.isEmpty() ? EnumSet.allOf(Level.class) : EnumSet.copyOf(levels);

    if (namespaceParameter() != null) {
      // In place, the paths are kept anyway.
      usable.removeIf(
          level -> !level.hasOwnRoot() && (rootParameter() != null || !level.isInPlace()));
    }
    if (usable.isEmpty()) {
      throw new SandboxException(
          "%s needs the namespace level. Add it to <isolation>, or remove %s."
              .formatted(namespaceParameter(), namespaceParameter()));
    }
    return usable;
  }

  public void requireNoSandbox() {
    String parameter =
        image != null
            ? "<image>"
            : !masked.isEmpty()
                ? "<masked>"
                : has(Option.UID) || has(Option.GID)
                    ? "<uid> or <gid>"
                    : !levels.isEmpty() && !levels.contains(Level.NONE)
                        ? "<isolation>"
                        : rootParameter();
    if (parameter != null) {
      throw new SandboxException(
          parameter
              + " needs <inputs> or <outputs>: without them a step runs in place. Declare them; sandbox:learn can tell you what they are.");
    }
  }

  /** Asks for a copy of the workspace, for a trial run that must leave the workspace as it is. */
  public Confinement onCopy(boolean withNetwork) {
    Set<Level> accepted = EnumSet.allOf(Level.class);
    accepted.removeIf(Level::isInPlace);
    if (!Collections.disjoint(accepted, levels)) {
      accepted.retainAll(levels);
    } else {
      accepted.removeIf(level -> !level.isAutomatic());
    }
    return new Confinement(
        accepted,
        Set.of(Staging.COPY),
        writable,
        masked,
        devices,
        withNetwork ? with(Option.NETWORK).options : options,
        image);
  }

  /** Returns this confinement with a flag switched on. */
  public Confinement with(Option flag) {
    return with(flag, "true");
  }

  Confinement with(Option option, String value) {
    Map<Option, String> wider = new HashMap<>(options);
    wider.put(option, value);
    return new Confinement(levels, stagings, writable, masked, devices, wider, image);
  }

  /**
   * The confinement of an image's setup commands, which run as root with none of the step's paths.
   */
  public Confinement forSetup() {
    Map<Option, String> asRoot = new HashMap<>(Map.of(Option.UID, "0", Option.GID, "0"));
    Option.NETWORK.parseInto(asRoot, options.get(Option.NETWORK));
    return new Confinement(levels, stagings, List.of(), List.of(), List.of(), asRoot, null);
  }

  public Staging staging(Staging preferred) {
    return stagings.isEmpty() || stagings.contains(preferred)
        ? preferred
        : stagings.iterator().next();
  }

  /** The id of the user, or of the group. */
  public String idOf(Option which) {
    return options.getOrDefault(which, image != null ? "0" : "1000");
  }
}
