package dev.buildsandbox.core.key;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Platform;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.env.LogicalEnvironment;
import dev.buildsandbox.core.env.Role;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.env.Variable;
import dev.buildsandbox.core.resolve.Placement;
import dev.buildsandbox.core.resolve.Preparation;
import dev.buildsandbox.core.step.Confinement;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.step.Option;
import dev.buildsandbox.core.step.Step;
import java.nio.file.Path;
import java.util.Map;

/** The parts of a key that every step has, whatever its work and its policy for outputs. */
public final class KeyedSettings {
  private KeyedSettings() {}

  /** Call it after the work has added its command. */
  public static void addTo(
      Fingerprint.Builder key, Step step, Preparation prepared, Settings settings) {
    Layout layout = step.layout();
    key.command("directory", layout.nameOf(step.invocation().workingDirectory()));
    Path outputFile = step.invocation().outputFile();
    if (outputFile != null) {
      key.setting("outputFile", layout.nameOf(outputFile));
    }
    if (prepared.placement() instanceof Placement.Local local) {
      addPlacement(key, step, local);
    } else if (prepared.placement() instanceof Placement.OnWorker worker) {
      key.setting("isolation", worker.label())
          .setting("remote instance", worker.remote().instance());
      worker.remote().platform().forEach((name, value) -> key.setting("platform " + name, value));
    }
    addSecrets(key, prepared.environment());
    if (!settings.flag(Setting.OBSERVE)) {
      key.setting("observe", "false");
    } else if (!settings.flag(Setting.OBSERVE_RUNTIMES)) {
      key.setting("observe", "not into runtimes");
    }
    if (prepared.whyFilesUnobserved().isEmpty()) {
      // Keeps these keys apart from those of results that lack the host's files, or some uses of
      // them.
      key.setting(OwnSetting.FILES.key, "fully observed");
    }
    if (prepared.placement().image() != null) {
      // It decides which of the image's programs is the executable.
      key.setting(
          "image PATH",
          Digest.of(layout.portable(Value.of(prepared.environment().textOf("PATH"))).bytes())
              .abbreviated());
    }
  }

  /** A command signs, or does not, depending on whether it has the key. */
  private static void addSecrets(Fingerprint.Builder key, LogicalEnvironment environment) {
    key.list("secret", environment.secretPatterns());
    if (!environment.secretPatterns().isEmpty()) {
      // Keeps these keys apart from those of results that do not tell which secrets were set.
      key.setting("secrets", "keyed by presence");
    }
    for (Variable variable : environment.variables().values()) {
      if (variable.role() == Role.SECRET) {
        // CI services give a job from a fork the empty string.
        key.setting(
            "secret " + variable.name(), variable.value().octets().isEmpty() ? "empty" : "set");
      }
    }
  }

  private static void addPlacement(Fingerprint.Builder key, Step step, Placement.Local placement) {
    Confinement confinement = step.confinement();
    key.setting(OwnSetting.PLATFORM.key, Platform.HERE.name() + " " + Platform.ARCHITECTURE)
        .setting("isolation", placement.isEnforced() ? "enforced" : placement.label())
        .setting("staging", Words.label(placement.staging()))
        .paths("masked", confinement.masked())
        .paths("devices", confinement.devices());
    for (Map.Entry<String, String> option : confinement.keyedSettings().entrySet()) {
      key.setting(option.getKey(), option.getValue());
    }
    if (confinement.has(Option.KEEP_PATHS)) {
      key.setting(OwnSetting.WORKSPACE.key, step.layout().workspace().toString());
    }
    if (placement instanceof Placement.InImage image) {
      key.setting("image", image.digest().toString());
    }
  }
}
